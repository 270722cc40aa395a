package network

import (
	"bufio"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/input"
	"github.com/epigpu/epigpu/internal/format/text"
)

// A nodeTable is what is kept of the table of nodes, if there was one.
type nodeTable struct {
	path      string
	delimiter byte
	// lines has the line of each node, or 0 if it has no row.
	lines []int
	// strays are the names in the first rows that are no node's.
	strays []string
}

// nodeTableSample is the number of rows from which the column of nodes is found.
const nodeTableSample = 20_000

// CheckRow returns an error if there is a table of nodes, and it has no row for this one.
func (g *Graph) CheckRow(node int) error {
	if g.table.lines == nil || g.table.lines[node] != 0 {
		return nil
	}
	return fault.At(g.table.path, "there is no row for %s%s", g.ID(node), g.nearMiss(node))
}

// nearMiss ends a message about a node that has no row, if some row may have been meant for it.
func (g *Graph) nearMiss(node int) string {
	id := g.ID(node)
	label := g.Label(node)
	strays := g.table.strays
	near := ""
	if at := slices.IndexFunc(strays, func(name string) bool { return loose(name) == loose(id) || loose(name) == loose(label) }); at >= 0 {
		near = strays[at]
	} else if !isDigits(label) {
		near = fault.Nearest(label, strays)
	}
	switch {
	case near == "":
		return ""
	case isDigits(near):
		return fmt.Sprintf(", but one for %s; a spreadsheet drops leading zeros, so spell the two alike", near)
	}
	return fmt.Sprintf(", but one for %s; spell the two alike", near)
}

// readNodeTable makes the columns of a table attributes of the nodes: by name, or with no header by number.
func (g *Graph) readNodeTable(options Options) error {
	r := &nodeTableReader{Graph: g, options: options}
	file := input.File{Name: options.NodeTable, Content: options.NodeTableContent}
	return text.Open(file, func(source *bufio.Reader) error {
		return r.watch(source, func() int { return r.found }, r.read)
	})
}

type nodeTableReader struct {
	*Graph
	guard
	options Options
	index   map[string]int
	header  text.Row
	column  int
	found   int
}

func (r *nodeTableReader) find(name string) (node int, known bool) {
	node, known = r.index[name]
	if !known && !r.options.FirstRules {
		node, known = r.index[plainID(name)]
	}
	return node, known
}

func (r *nodeTableReader) read(source *bufio.Reader) error {
	const bytesInIndex = 400 // This allows for an id, a label, and the copy from which their other spellings are made.
	if !r.reserve(bytesInIndex * r.Nodes) {
		return r.refusal
	}
	path := r.options.NodeTable
	table := text.NewTable(path, source)
	r.index = r.Index()
	rows, _ := table.Sample(nodeTableSample)
	if err := cmp.Or(table.Err(), r.findNodeColumn(rows)); err != nil {
		return err
	}
	columns := make([][]string, min(len(r.header.Fields), maxAttributes))
	if !r.reserve((8 + 16*len(columns)) * r.Nodes) {
		return r.refusal
	}
	r.table = nodeTable{path: path, delimiter: table.Delimiter(), lines: make([]int, r.Nodes)}
	for i := range columns {
		columns[i] = make([]string, r.Nodes)
	}
	for table.Next() {
		if table.Line() <= r.header.Line {
			continue
		}
		name := table.Field(r.column)
		node, known := r.find(name)
		if !known {
			if len(r.table.strays) < nodeTableSample {
				r.table.strays = append(r.table.strays, strings.Clone(name))
			}
			continue
		}
		if earlier := r.table.lines[node]; earlier != 0 {
			return table.Errorf("the node %s already has a row, on line %d", r.ID(node), earlier)
		}
		r.table.lines[node] = table.Line()
		r.found++
		for i := range columns {
			columns[i][node] = strings.Clone(table.Field(i))
		}
	}
	for i, values := range columns {
		put(&r.Attributes, r.header.Fields[i], values)
	}
	if len(r.header.Fields) > maxAttributes {
		r.note("the nodes keep %d columns of %s, so %s and any after it are left out", maxAttributes, path, r.header.Fields[maxAttributes])
	}
	if node := slices.Index(r.table.lines, 0); node >= 0 {
		r.note("%s has no row for %s, such as %s%s", path, text.Count(r.Nodes-r.found, "node"), r.ID(node), r.nearMiss(node))
	}
	return table.Err()
}

// findNodeColumn finds the header, which is made of numbers if the table has none, and the column of nodes.
func (r *nodeTableReader) findNodeColumn(rows []text.Row) (err error) {
	var body []text.Row
	r.header, body = text.SplitHeader(rows)
	if len(body) == 0 {
		return fault.New("the table has no rows")
	}
	matches := make([]int, len(r.header.Fields))
	for i := range matches {
		seen := map[int]bool{}
		for _, row := range body {
			if node, known := r.find(row.Field(i)); known {
				seen[node] = true
			}
		}
		matches[i] = len(seen)
	}
	r.column = slices.Index(matches, slices.Max(matches))
	if key := r.options.NodeColumn; key != "" {
		r.column, err = text.FindColumn(r.header.Fields, len(r.header.Fields), key)
		if err != nil {
			return err
		}
	}
	if r.unnamed && len(body) == r.Nodes && matches[r.column] < r.Nodes {
		return r.nameInOrder(body)
	}
	if matches[r.column] == 0 {
		for _, row := range body[:min(len(body), nodeTableSample/len(r.header.Fields)+1)] {
			r.table.strays = append(r.table.strays, row.Fields...)
		}
		return fault.New("no row names a node of the graph: there is none for %s%s", r.ID(0), r.nearMiss(0))
	}
	if r.header.Line == 0 && len(body) > 1 && !slices.ContainsFunc(body[0].Fields, text.IsNumber) {
		// In a table of words alone, a first row that names no node is the header.
		if _, known := r.find(body[0].Field(r.column)); !known {
			r.header = body[0]
		}
	}
	return nil
}

// nameInOrder gives the nodes of a matrix without names those of the rows, which are taken to be in its order.
func (r *nodeTableReader) nameInOrder(body []text.Row) error {
	if r.options.NodeColumn == "" {
		r.column = 0
	}
	names := column(body, r.column)
	if len(distinct(names)) < r.Nodes || slices.Contains(names, "") {
		return fault.New("the matrix has no names, and the column %s does not give each node one of its own; choose another with --node-column", r.header.Fields[r.column])
	}
	r.IDs = names
	r.index = r.Index()
	r.note("the matrix has no names, so it takes those in the column %s of %s, in order; --node-column chooses another", r.header.Fields[r.column], r.options.NodeTable)
	return nil
}
