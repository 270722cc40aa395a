package network

import (
	"regexp"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/format/text"
)

// An adjacencyLayout is how a table with a row for each node lists that node's neighbors.
type adjacencyLayout struct {
	verdict   verdict
	delimiter byte
	// marked says that a colon or an arrow follows each node, and commas that its neighbors have those between them.
	marked, commas bool
	// packed says that a node's neighbors are all in one cell, and titled that the first row of such a table is a header.
	packed, titled bool
}

var (
	// saysNetworkX is the second of the comments with which NetworkX starts an adjacency list.
	saysNetworkX = regexp.MustCompile(`^# GMT \w{3} \w{3} `).MatchString
	// markedRow matches a node, then a colon or an arrow, and then the neighbors.
	markedRow = regexp.MustCompile(`^([^,;\t{]+?)\s*(:|\s->)(\s[^:]*|)$`)
)

// split returns the node of a row, and then its neighbors.
func (a adjacencyLayout) split(fields []string) []string {
	if a.packed && len(fields) == 2 {
		return append([]string{fields[0]}, unpack(fields[1])...)
	}
	if !a.marked {
		return fields
	}
	match := markedRow.FindStringSubmatch(strings.Join(fields, string(a.delimiter)))
	if match == nil {
		return fields
	}
	node, neighbors := match[1], match[3]
	separators := ",;\t"
	if !a.commas {
		separators += " "
	}
	isSeparator := func(r rune) bool { return strings.ContainsRune(separators, r) }
	names := strings.FieldsFunc(strings.Trim(neighbors, " \t,[]{}"), isSeparator)
	names = slices.DeleteFunc(names, func(name string) bool { return name == "->" })
	return mapped(slices.Insert(names, 0, node), trimQuotes)
}

func trimQuotes(name string) string { return strings.Trim(name, ` '"`) }

func findAdjacencyList(s sample) adjacencyLayout {
	a := adjacencyLayout{verdict: possible, delimiter: s.table.Delimiter(), marked: true}
	arrows := false
	for _, row := range s.rows {
		match := markedRow.FindStringSubmatch(strings.Join(row.Fields, string(a.delimiter)))
		if match == nil {
			a.marked = false
			break
		}
		a.commas = a.commas || strings.Contains(match[3], ",")
		arrows = match[2] != ":"
	}
	if packed, found := findPackedList(s.rows); found && !a.marked {
		return packed
	}
	lists := make([][]string, len(s.rows))
	nodes := map[string]bool{}
	for i, row := range s.rows {
		lists[i] = a.split(row.Fields)
		nodes[row.Field(0)] = true
	}
	oneRowEach := len(nodes) == len(lists)
	switch {
	case slices.ContainsFunc(s.table.Comments, saysNetworkX), a.marked && (arrows || oneRowEach && leadsToRows(lists)):
		a.verdict = sure
	case !a.marked && oneRowEach && looksLikeNeighbors(lists):
		a.verdict = likely
	}
	return a
}

// leadsToRows reports whether some neighbor has a row of its own, or all the names are numbers.
func leadsToRows(lists [][]string) bool {
	nodes := map[string]bool{}
	for _, list := range lists {
		nodes[list[0]] = true
	}
	for _, list := range lists {
		for _, name := range list[1:] {
			if nodes[name] || isDigits(list[0]) && isDigits(name) {
				return true
			}
		}
	}
	return false
}

// looksLikeNeighbors tells rows of neighbors from edges whose rows differ in length because of a title, a
// missing weight, a space in a name, or a file that is cut off.
func looksLikeNeighbors(lists [][]string) bool {
	if isEdgeHeader(lists[0]) {
		return false
	}
	numbered := isDigits(lists[0][0])
	// ends are the names that an edge list would have too.
	ends := map[string]bool{}
	neighbors := map[string]bool{}
	lengths := map[int]bool{}
	// Either all the names are whole numbers, or none is a number of any kind.
	couldBeNode := func(name string) bool {
		if numbered {
			return isDigits(name)
		}
		return !isDigits(name) && !text.IsNumber(name)
	}
	for _, list := range lists {
		if !all(list, couldBeNode) || isDictionary(list) {
			return false
		}
		lengths[len(list)] = true
		for _, name := range list[:min(len(list), 2)] {
			ends[name] = true
		}
		for _, name := range list[1:] {
			neighbors[name] = true
		}
	}
	// later counts the fields after the second of each row, and known counts those of them that name an end.
	later, known := 0, 0
	for _, list := range lists {
		for _, name := range list[min(len(list), 2):] {
			later++
			if ends[name] {
				known++
			}
		}
	}
	mostlyKnown := later > 0 && 10*known >= 8*later
	hasLeaf := slices.ContainsFunc(lists, func(list []string) bool { return len(list) == 1 && neighbors[list[0]] })
	switch {
	case len(lengths) >= 3:
		return mostlyKnown || hasLeaf || len(lists) >= 20 && (numbered || len(lengths) >= 5)
	case len(lengths) == 2 && !numbered && mostlyKnown:
		return true
	}
	return later > 0 && known > 0 && isMutual(lists)
}

// isMutual reports whether nodes list each other, often enough that it is no accident.
func isMutual(lists [][]string) bool {
	const enough, plenty = 8, 10_000
	rows := map[string][]string{}
	for _, list := range lists {
		rows[list[0]] = list[1:]
	}
	mutual := 0
	for _, list := range lists {
		for at, name := range list[1:] {
			back, hasRow := rows[name]
			if name == list[0] || hasRow && !slices.Contains(back, list[0]) {
				return false
			}
			if hasRow && at > 0 {
				mutual += 2
			}
		}
		if mutual >= plenty {
			break
		}
	}
	return mutual >= enough
}

func (b *builder) readAdjacencyList(s sample, layout adjacencyLayout) error {
	t := s.table
	if b.options.Header == "" && layout.verdict < sure && !layout.packed && startsWithStrangers(s.rows) {
		return b.errorf(s.rows[0].Line, "%q could be a header or a node with its neighbors; say which with --header yes or no", s.rows[0].Fields)
	}
	if b.options.Header == "yes" || b.options.Header == "" && layout.titled {
		t.Next()
	}
	for t.Next() {
		names := layout.split(t.Fields())
		if names[0] == "" {
			return t.Errorf("the row does not start with a node")
		}
		if !b.reserve(256 * len(names)) {
			return b.refusal
		}
		from := b.node(names[0], t.Line())
		for _, name := range names[1:] {
			if name == "" {
				continue
			}
			if err := b.edge(from, b.node(name, t.Line()), "", t.Line()); err != nil {
				return err
			}
		}
	}
	if err := t.Err(); err != nil {
		return err
	}
	if b.options.Format == "" && layout.verdict < sure {
		b.note("this was read as an adjacency list, with a node and its neighbors in each row; --format edges reads it as an edge list")
	}
	if at := slices.IndexFunc(b.marked, b.startsWithNode); at >= 0 {
		row := b.marked[at]
		return b.errorf(row.Line, "this could be a comment or the neighbors of %s; put names that start with # or %% in quotes", row.Fields[0])
	}
	b.noteNearMisses()
	if !b.foldIfSymmetric() {
		b.inferDirection()
	}
	return nil
}

// startsWithStrangers reports whether the first row has words that no other row has, though the others are linked.
func startsWithStrangers(rows []text.Row) bool {
	first := distinct(rows[0].Fields)
	if len(first) < 2 || len(rows) < 4 || len(rows) == sampleRows || slices.ContainsFunc(rows[0].Fields, isDigits) {
		return false
	}
	return !slices.ContainsFunc(rows[1:], func(row text.Row) bool {
		return slices.ContainsFunc(row.Fields, func(name string) bool { return first[name] })
	})
}
