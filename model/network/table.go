package network

import (
	"bufio"
	"cmp"
	"regexp"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

// sampleRows is the number of rows from which the layout of a table is guessed.
const sampleRows = 2000

// A sample is the first rows of a table, which is still to be read from its start.
type sample struct {
	table *text.Table
	rows  []text.Row
	// whole says that the table has no more rows.
	whole bool
}

func takeSample(table *text.Table) (sample, error) {
	rows, whole := table.Sample(sampleRows)
	if len(rows) == 0 {
		return sample{}, cmp.Or(table.Err(), fault.New("the file holds no edges"))
	}
	return sample{table, rows, whole}, nil
}

// cutTuple matches the start of a name such as (0, 1), which NetworkX gives the nodes of a grid, without its end.
var cutTuple = regexp.MustCompile(`^\((-?\d+|'[^']*'),?$`).MatchString

// readTable reads a matrix, an adjacency list or an edge list.
func (b *builder) readTable(r *bufio.Reader, quotedRowNames bool) error {
	table := text.NewTable(b.file, r)
	list := &edgeList{builder: b, quotedRowNames: quotedRowNames}
	if !b.options.FirstRules {
		table.OnMarkedRow = b.keepMarkedRow
	}
	s, err := takeSample(table)
	if err != nil {
		return err
	}
	if b.options.Format == edgesFormat || b.options.Format == "" && (b.options.namesColumns() || b.options.FirstRules) {
		return list.read(s)
	}
	if first := s.rows[0]; cutTuple(first.Field(0)) && !b.options.FirstRules {
		return b.errorf(first.Line, "names such as (0, 1) would be cut at their commas or spaces; put them in quotes, number the nodes, or save the graph as GraphML")
	}
	matrix := findMatrix(s, b.options.Header)
	neighbors := findAdjacencyList(s)
	format := b.options.Format
	switch {
	case format == matrixFormat, format == "" && matrix.verdict >= misshapen && neighbors.verdict < sure:
		return b.readMatrix(table, matrix)
	case format == adjacencyFormat, neighbors.verdict >= likely:
		return b.readAdjacencyList(s, neighbors)
	case matrix.verdict == doubtful:
		b.note("this was read as an edge list, but it could be a matrix of %d nodes; say which with --format edges or matrix", matrix.size)
	}
	return list.read(s)
}

func (b *builder) keepMarkedRow(row text.Row) {
	if len(row.Fields) >= 2 && (len(b.marked) < cap(b.marked) || b.reserve(40*len(b.marked))) {
		b.marked = append(b.marked, row)
	}
}

func (b *builder) startsWithNode(row text.Row) bool {
	_, known := b.lookUp(row.Fields[0])
	return known
}

// A verdict says how well a table fits a format.
type verdict int

// The verdicts go from the worst fit to the best.
const (
	// An unfit table cannot be read in the format.
	unfit verdict = iota
	// A possible one is read so only if the user asks.
	possible
	// A doubtful one is read as an edge list, with a note.
	doubtful
	// A misshapen one is refused, since a matrix that is cut off must not become edges between the nodes 0 and 1.
	misshapen
	// A likely one is read in the format, with a note.
	likely
	// A sure one is read in the format, with no note.
	sure
)
