package statefile

import (
	"bufio"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/state/planes"
)

func readCSV(r *bufio.Reader, want request) (*planes.Grid, error) {
	table := text.NewTable(want.path, text.NewReader(r))
	var (
		g     *planes.Grid
		cells []uint8
		// margin counts the columns at the left that hold no cells, and names those of them that name the rows.
		margin, names int
	)
	for table.Next() {
		fields := table.Fields()
		if g == nil {
			if isHeading(fields, want.states()) {
				// As pandas and R write it, an empty corner stands above the row names.
				margin = leadingBlanks(fields)
				names = margin
				continue
			}
			margin = min(max(margin, leadingBlanks(fields)), len(fields)-1)
			cells = make([]uint8, len(fields)-margin)
			g = &planes.Grid{Layout: planes.LayoutFor(len(cells), 0, want.states())}
		}
		if len(fields)-margin != len(cells) {
			return nil, table.Errorf("the row has %d cells but the first has %d; is the file cut off?", max(0, len(fields)-margin), len(cells))
		}
		if margin > names && leadingBlanks(fields) < margin {
			return nil, table.Errorf("the row starts with a cell that the first row leaves empty")
		}
		if err := planes.CheckSize(g.Width, g.Height+1); err != nil {
			return nil, table.Errorf("%v", err)
		}
		for x, field := range fields[margin:] {
			value, err := cellValue(field)
			if err == nil {
				cells[x], err = want.state(value, x, g.Height)
			}
			if err != nil {
				return nil, fault.Place(fault.Line(want.path, table.Line()), err)
			}
		}
		rowWords := g.Stride() * g.Depth
		words, err := grow(g.Words, rowWords)
		if err != nil {
			return nil, err
		}
		g.Words = words[:len(words)+rowWords]
		g.Height++
		g.Pack(g.Height-1, cells)
	}
	if g == nil && table.Err() == nil {
		return nil, errors.New("the file holds no rows of numbers")
	}
	return g, table.Err()
}

func cellValue(field string) (float64, error) {
	if len(field) == 1 && field[0] >= '0' && field[0] <= '9' {
		return float64(field[0] - '0'), nil
	}
	if value, err := text.Float(strings.Replace(field, ",", ".", 1)); err == nil {
		return value, nil
	}
	return text.Float(field)
}

func leadingBlanks(fields []string) int {
	return slices.IndexFunc(fields, func(field string) bool { return field != "" })
}

// isHeading recognizes a title or column names: a row that is mostly words, or that numbers the columns
// in a way that no row of cells could. One mistyped cell does not make a heading.
func isHeading(fields []string, states int) bool {
	blanks := leadingBlanks(fields)
	names := fields[blanks:]
	first, _ := cellValue(names[0])
	words := 0
	counting := first == 0 || first == 1
	for i, name := range names {
		value, err := cellValue(name)
		if err != nil {
			words++
		}
		counting = counting && err == nil && value == first+float64(i)
	}
	if 2*words > len(names) {
		return true
	}
	countsPastStates := int(first)+len(names) > states
	return counting && (blanks == 1 || countsPastStates)
}

func writeCSV(w *bufio.Writer, g *planes.Grid, _ Legend) error {
	cells := make([]uint8, g.Width)
	var line []byte
	for y := range g.Height {
		g.Unpack(y, cells)
		line = line[:0]
		for _, state := range cells {
			line = append(strconv.AppendUint(line, uint64(state), 10), ',')
		}
		line[len(line)-1] = '\n'
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	return nil
}
