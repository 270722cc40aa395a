package network

import (
	"bufio"
	"regexp"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

// An edgeList is a table, and what its columns mean.
type edgeList struct {
	*builder
	table  *text.Table
	header []string
	// width is the number of fields in a row.
	width int
	// These are the indexes of columns. weight is -1 if there is none.
	source, target, weight int
	weights                text.Column
	// targetFirst numbers the nodes from left to right, though the target's column comes first.
	targetFirst bool
	// kind is the column in which Gephi calls each edge directed or undirected, or -1.
	kind                         int
	directedRows, undirectedRows int

	// bipartite and undirected are set if a comment says so.
	bipartite, undirected bool
	// quotedRowNames says that the rows start with numbers in quotes, as R writes them.
	quotedRowNames bool
	// promised is the number of edges that a comment states.
	promised int
}

// The first of these patterns match the comments with which SNAP (#) and KONECT (%) describe a graph.
var (
	saysDirected   = regexp.MustCompile(`(?i)^#\s*directed graph|^%\s*asym\b`)
	saysUndirected = regexp.MustCompile(`(?i)^#\s*undirected graph|^%\s*sym\b`)
	saysBipartite  = regexp.MustCompile(`^%\s*bip\b`)
	saysEdges      = regexp.MustCompile(`^#\s*Nodes:\s*\d+\s+Edges:\s*(\d+)|^%\s*(\d+)\s+\d+\s+\d+$`)
	// NetworkX writes an edge's attributes after it, as Python does.
	dictionaryEntry = regexp.MustCompile(`'([^']*)':\s*(?:np\.\w+\()?([^,})]*)`)
)

func (l *edgeList) read(s sample) error {
	l.table = s.table
	skipped, err := l.findHeader(s.rows)
	if err != nil {
		return err
	}
	l.readComments()
	body := s.rows[skipped:]
	if err := l.chooseColumns(body); err != nil {
		return err
	}
	if err := l.readRows(skipped); err != nil {
		return err
	}
	if len(l.From) < l.promised {
		l.note("a comment promises %d edges, but there are %d; is the file cut off?", l.promised, len(l.From))
	}
	if l.options.Columns == nil && !namesBothEnds(l.header) && len(body) > 0 && l.source == 0 {
		l.doubtColumns(body)
	}
	l.doubtMatrix(body)
	l.doubtZeros()
	l.noteNearMisses()
	return nil
}

// readVerbatimList reads what Write makes of names that a guess would get wrong.
func (b *builder) readVerbatimList(r *bufio.Reader, style listStyle) error {
	otherFormat := b.options.Format != "" && b.options.Format != edgesFormat
	if otherFormat || b.options.Header != "" {
		return fault.New("the first line marks this as an edge list, so --format and --header have nothing to settle")
	}
	s, err := takeSample(text.NewVerbatim(b.file, r, style.delimiter))
	if err != nil {
		return err
	}
	b.verbatim = true
	l := &edgeList{builder: b, table: s.table, width: min(max(len(s.rows[0].Fields), 2), len(listHeader))}
	l.header = listHeader[:l.width]
	if err := l.chooseColumns(nil); err != nil {
		return err
	}
	if style.hasHeader {
		return l.readRows(1)
	}
	return l.readRows(0)
}

// readRows reads the edges, which start after so many rows.
func (l *edgeList) readRows(skipped int) error {
	t := l.table
	l.weights.Mark = text.DecimalMark(l.options.Decimal)
	firstLine := 0
	row := -1
	for t.Next() {
		row++
		// Files that were joined repeat their header.
		if row < skipped || !l.verbatim && l.repeatsHeader(t.Fields()) {
			continue
		}
		if row == skipped {
			firstLine = t.Line()
		}
		if err := l.readRow(text.Row{Fields: t.Fields(), Line: t.Line()}); err != nil {
			return err
		}
	}
	if err := t.Err(); err != nil {
		return err
	}
	if err := l.readMarkedRows(firstLine, skipped > 0); err != nil {
		return err
	}
	if err := l.weights.Finish(t.Delimiter()); err != nil {
		return err
	}
	if l.weight >= 0 {
		l.Weights = l.weights.Values
		l.unweighted = 0
	}
	l.findDirection()
	return nil
}

// findDirection goes by Gephi's column of kinds or by a comment, and else by the edges themselves.
func (l *edgeList) findDirection() {
	switch {
	case l.directedRows == len(l.From) && l.directedRows > 0:
		l.Directed = true
	case l.undirectedRows == len(l.From) || l.undirected:
		// The file has said that it is undirected.
	case l.directedRows > 0 && l.undirectedRows > 0 && l.directionIsOpen():
		l.note("the column %s mixes directed and undirected edges, and is passed over; --directed or --undirected holds for all", l.header[l.kind])
		l.inferDirection()
	default:
		l.inferDirection()
	}
}

func (l *edgeList) repeatsHeader(fields []string) bool {
	if slices.Equal(fields, l.header) {
		return true
	}
	// R leaves the column of row names out of its header.
	return len(fields) == len(l.header)-1 && l.header[0] == "" && slices.Equal(fields, l.header[1:])
}

// couldBeEdge reports whether a comment has the shape of this file's edges, and is no header.
func (l *edgeList) couldBeEdge(row text.Row) bool {
	if len(row.Fields) != l.width && !isDictionary(row.Fields) {
		return false
	}
	if l.weight >= 0 && !text.IsNumber(row.Field(l.weight)) {
		return false
	}
	return !namesBothEnds(commentWords(strings.Join(row.Fields, " ")))
}

// readMarkedRows takes comments for edges if other edges show that names in this file start with # or %.
// firstLine is that of the first other edge.
func (l *edgeList) readMarkedRows(firstLine int, belowHeader bool) error {
	rows := slices.DeleteFunc(l.marked, func(row text.Row) bool { return !l.couldBeEdge(row) })
	named := slices.IndexFunc(rows, l.startsWithNode)
	if named < 0 {
		// Real comments stand at the top.
		rows = slices.DeleteFunc(rows, func(row text.Row) bool { return row.Line < firstLine && !belowHeader })
		if len(rows) > 0 {
			l.note("%s that could be edges, such as line %d, were taken for comments; put names that start with # or %% in quotes", text.Count(len(rows), "line"), rows[0].Line)
		}
		return nil
	}
	l.note("%s is a node, so %s that start with such a name were taken for edges; a comment has a space after its mark", rows[named].Fields[0], text.Count(len(rows), "line"))
	if !l.reserve(4*l.growth() + 256*len(rows)) {
		return l.refusal
	}
	for _, row := range rows {
		if err := l.readRow(row); err != nil {
			return err
		}
	}
	return nil
}

func (l *edgeList) readComments() {
	for _, comment := range l.table.Comments {
		l.Directed = l.Directed || saysDirected.MatchString(comment)
		l.undirected = l.undirected || saysUndirected.MatchString(comment)
		if saysBipartite.MatchString(comment) {
			l.bipartite = true
			l.note("the graph is bipartite, so the ids of the second column got a b in front")
		}
		if match := saysEdges.FindStringSubmatch(comment); match != nil {
			l.promised, _ = text.Int(match[1] + match[2])
		}
	}
	// SNAP and others name the columns in the last comment.
	if len(l.table.Comments) == 0 || l.header != nil {
		return
	}
	names := commentWords(l.table.Comments[len(l.table.Comments)-1])
	wanted := l.options.namesColumns() || !l.options.FirstRules && namesBothEnds(names)
	if wanted && len(names) == l.width && !text.IsNumber(names[0]) {
		l.header = names
		l.targetFirst = !l.options.namesColumns() && isOtherTargetName(names[0])
	}
}

// commentWords returns the words after the mark of a comment.
func commentWords(comment string) []string {
	return strings.FieldsFunc(comment[min(1, len(comment)):], func(r rune) bool { return strings.ContainsRune(" \t,;", r) })
}

// isDictionary recognizes a row whose ends are followed by a Python dictionary of attributes, as NetworkX writes it.
func isDictionary(fields []string) bool { return len(fields) > 2 && strings.HasPrefix(fields[2], "{") }

func (l *edgeList) readRow(row text.Row) error {
	source := row.Field(l.source)
	target := row.Field(l.target)
	weightInDictionary := ""
	delimiter := l.table.Delimiter()
	n := len(row.Fields)
	switch {
	case source == "" || target == "":
		return l.errorf(row.Line, "the edge lacks an end; is the file cut off, or does it need --format adjacency or matrix?")
	case isDictionary(row.Fields) && l.options.Columns == nil:
		for _, entry := range dictionaryEntry.FindAllStringSubmatch(strings.Join(row.Fields[2:], " "), -1) {
			if l.weightRank(entry[1]) != notAWeight {
				weightInDictionary = entry[2]
			}
		}
	case n > l.width || n < l.width && delimiter == ' ':
		return l.errorf(row.Line, "the row has %d fields and others have %d; put names that hold a space or the delimiter in quotes, "+
			"or give --format adjacency for lists of neighbors", n, l.width)
	}
	if delimiter == ',' && !l.options.FirstRules {
		source, target = unguarded(source), unguarded(target)
	}
	if l.bipartite {
		target = "b" + target
	}
	if l.weight >= 0 {
		if err := l.addWeight(&l.weights, row.Field(l.weight), row.Line); err != nil {
			return err
		}
	}
	if l.kind >= 0 {
		l.countKind(row.Field(l.kind))
	}
	if l.targetFirst {
		l.node(target, row.Line)
	}
	return l.edge(l.node(source, row.Line), l.node(target, row.Line), weightInDictionary, row.Line)
}

func (l *edgeList) countKind(kind string) {
	if strings.EqualFold(kind, "directed") {
		l.directedRows++
	} else if strings.EqualFold(kind, "undirected") {
		l.undirectedRows++
	}
}
