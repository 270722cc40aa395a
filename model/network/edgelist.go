package network

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/fault"
	"github.com/epigpu/epigpu/internal/text"
)

// An edgeList is a table, and what its columns mean.
type edgeList struct {
	*builder
	table  *text.Table
	header []string
	// width is the number of fields in a row.
	width                  int
	source, target, weight int // weight is -1 for none
	bipartite              bool
	// promised is the number of edges that a comment states.
	promised int
}

var (
	saysDirected  = regexp.MustCompile(`(?i)^#\s*directed graph|^%\s*asym\b`)
	saysBipartite = regexp.MustCompile(`^%\s*bip\b`)
	saysEdges     = regexp.MustCompile(`^#\s*Nodes:\s*\d+\s+Edges:\s*(\d+)|^%\s*(\d+)\s+\d+\s+\d+$`)
	// NetworkX writes an edge's attributes after it, as Python does.
	dictionaryEntry = regexp.MustCompile(`'([^']*)':\s*(?:np\.\w+\()?([^,})]*)`)
)

func (b *builder) readEdgeList(table *text.Table) error {
	l := &edgeList{builder: b, table: table}
	rows := table.Ahead(2000)
	if len(rows) == 0 {
		return cmp.Or(table.Err(), fault.New("the file holds no edges"))
	}
	skipped, err := l.findHeader(rows)
	if err != nil {
		return err
	}
	l.readComments()
	if err := l.chooseColumns(rows[skipped:]); err != nil {
		return err
	}
	weights := text.Column{Mark: text.DecimalMark(b.options.Decimal)}
	for row := 0; table.Next(); row++ {
		// Files that were joined repeat their header.
		if row >= skipped && !slices.Equal(table.Fields(), l.header) {
			if err := l.readRow(&weights); err != nil {
				return err
			}
		}
	}
	if l.weight >= 0 {
		b.Weights, b.unweighted = weights.Values, 0
	}
	if err := cmp.Or(table.Err(), weights.Finish(table.Delimiter())); err != nil {
		return err
	}
	if len(b.From) < l.promised {
		b.note("a comment promises %d edges, but there are %d; is the file cut off?", l.promised, len(b.From))
	}
	if b.options.Columns == nil && l.header == nil && len(rows) > skipped {
		l.doubtColumns(rows[skipped:])
	}
	return nil
}

func (l *edgeList) readComments() {
	for _, comment := range l.table.Comments {
		l.Directed = l.Directed || saysDirected.MatchString(comment)
		if saysBipartite.MatchString(comment) {
			l.bipartite = true
			l.note("the graph is bipartite, so the ids of the second column got a b in front")
		}
		if match := saysEdges.FindStringSubmatch(comment); match != nil {
			l.promised, _ = text.Int(match[1] + match[2])
		}
	}
	// SNAP and others name the columns in the last comment.
	if n := len(l.table.Comments); n > 0 && l.header == nil && (l.options.Columns != nil || l.options.Weight != "") {
		if names := strings.FieldsFunc(l.table.Comments[n-1][1:], func(r rune) bool { return strings.ContainsRune(" \t,;", r) }); len(names) == l.width && !text.IsNumber(names[0]) {
			l.header = names
		}
	}
}

func (l *edgeList) chooseColumns(rows []text.Row) (err error) {
	o := l.options
	l.source, l.target, l.weight = 0, 1, -1
	if len(o.Columns) == 1 || len(o.Columns) > 3 || len(o.Columns) == 3 && o.Weight != "" {
		return fault.New("--columns takes the two ends of an edge and then perhaps its weight, unless --weight-attr gives that")
	}
	if o.Columns == nil {
		l.guessColumns(rows)
	}
	for i, name := range o.Columns {
		if *[]*int{&l.source, &l.target, &l.weight}[i], err = text.FindColumn(l.header, l.width, name); err != nil {
			return err
		}
	}
	if o.Weight != "" && (len(rows) == 0 || !isDictionary(rows[0].Fields)) {
		if l.weight, err = text.FindColumn(l.header, l.width, o.Weight); err != nil {
			return err
		}
	}
	if l.source == l.target {
		return fault.New("--columns gives the same column for both ends")
	}
	return nil
}

func isDictionary(fields []string) bool { return len(fields) > 2 && strings.HasPrefix(fields[2], "{") }

func (l *edgeList) guessColumns(rows []text.Row) {
	source, target := slices.IndexFunc(l.header, isSourceName), slices.IndexFunc(l.header, isTargetName)
	if source >= 0 && target >= 0 && source != target {
		l.source, l.target = source, target
	} else if leading := slices.IndexFunc(l.header, func(name string) bool { return name != "" }); leading > 0 {
		l.source, l.target = leading, leading+1 // after the row names of a data frame
	}
	rank := 0
	for column, name := range l.header {
		if better := l.weightRank(name); better > rank {
			l.weight, rank = column, better
		}
	}
	third := max(l.source, l.target) + 1
	switch {
	case rank > 0 || third >= l.width || l.options.Weight != "" || len(rows) == 0 || isDictionary(rows[0].Fields):
	case !slices.ContainsFunc(rows, func(row text.Row) bool { return third < len(row.Fields) && text.IsNumber(row.Fields[third]) }):
		l.note("column %d holds no numbers, so there are no weights", third+1)
	default:
		if l.weight = third; l.header != nil {
			l.note("the weights are the column %s", l.header[third])
		}
	}
}

func (l *edgeList) readRow(weights *text.Column) error {
	t := l.table
	source, target, dictionary := t.Field(l.source), t.Field(l.target), ""
	switch n := len(t.Fields()); {
	case source == "" || target == "":
		return t.Errorf("the edge lacks an end; is the file cut off?")
	case isDictionary(t.Fields()) && l.options.Columns == nil:
		for _, entry := range dictionaryEntry.FindAllStringSubmatch(strings.Join(t.Fields()[2:], " "), -1) {
			if l.weightRank(entry[1]) > 0 {
				dictionary = entry[2]
			}
		}
	case n > l.width || n < l.width && t.Delimiter() == ' ':
		return t.Errorf("the row has %d fields and others have %d; put names that hold a space or the delimiter in quotes", n, l.width)
	}
	if l.bipartite {
		target = "b" + target
	}
	if l.weight >= 0 {
		if err := weights.Add(t.Field(l.weight), t.Line()); err != nil {
			return t.Errorf("the weight %v", err)
		}
		if err := l.checkWeight(weights.Values[len(weights.Values)-1], t.Line()); err != nil {
			return err
		}
	}
	return l.edge(l.node(source, t.Line()), l.node(target, t.Line()), dictionary, t.Line())
}

// doubtColumns warns where the first two columns are probably not the ends.
func (l *edgeList) doubtColumns(rows []text.Row) {
	if l.width < 3 || isDictionary(rows[0].Fields) {
		return
	}
	if l.width > 4 {
		l.note("of %d columns, the first two were taken for the ends; --columns picks others", l.width)
	}
	values := [3]map[string]bool{{}, {}, {}}
	for _, row := range rows {
		for i, field := range row.Fields[:min(len(row.Fields), 3)] {
			values[i][field] = true
		}
	}
	shared := func(column int) (n int) {
		for value := range values[column] {
			if values[1][value] {
				n++
			}
		}
		return n
	}
	if len(values[2]) >= 10 && 2*shared(2) > len(values[2]) && 10*shared(0) < len(values[0]) {
		l.note("WARNING: columns 2 and 3 look like the nodes, and column 1 like a time; if so, give --columns 2,3")
	}
}
