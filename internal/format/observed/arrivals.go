package observed

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/input"
	"github.com/epigpu/epigpu/internal/format/text"
)

// Read reads a table of nodes and their times of arrival.
func Read(file input.File, options Options) (*Table, error) {
	return read(file, options, arrivalFilter{})
}

// An arrivalFilter keeps all rows but the totals in which a spreadsheet may end.
type arrivalFilter struct{}

func (arrivalFilter) split(head []text.Row) (text.Row, []text.Row, error) {
	header, body := text.SplitHeader(head)
	return header, body, nil
}

func (arrivalFilter) keeps(row text.Row) bool { return !totalPattern.MatchString(row.Field(0)) }

// Arrivals returns a time for each of some nodes, or NaN. The first column that is not of times names them,
// by the keys of index. Numbers stay as they are, and dates count from the earliest.
func (t *Table) Arrivals(index map[string]int, nodes int) ([]float64, error) {
	named := 0
	if len(t.Header) > 1 && usualTimeName.MatchString(t.Header[0]) {
		named = 1
	}
	column, err := t.namedTimeColumn()
	if err != nil {
		return nil, err
	}
	if column < 0 {
		column = 1
	}
	times, err := t.readTimes(t.cells([]int{column}))
	if err != nil {
		return nil, err
	}
	origin := times.origin()
	arrivals := slices.Repeat([]float64{math.NaN()}, nodes)
	for i, time := range times.values {
		name := t.rows[i].Field(named)
		node, known := index[name]
		if !known {
			return nil, fault.At(t.line(i), "the graph has no node %q", name)
		}
		if !math.IsNaN(arrivals[node]) {
			return nil, fault.At(t.line(i), "%s has a second time", name)
		}
		arrivals[node] = time - origin
	}
	return arrivals, nil
}
