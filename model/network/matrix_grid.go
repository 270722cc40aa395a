package network

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/format/text"
)

// A grid is the entries of the first rows of a matrix.
type grid [][]string

// judge weighs the entries of a square table. supported says that something else speaks for a matrix.
func (g grid) judge(supported bool) verdict {
	size := g.widest()
	switch {
	case size >= 2 && g.hasZeroDiagonal(), size >= 3 && g.isBinary(), size >= 4 && g.hasDominantDiagonal():
		return likely
	case size < 3:
		return possible
	case !g.couldBeEdges() && (size >= 4 || supported):
		return likely
	}
	return doubtful
}

func (g grid) widest() (width int) {
	for _, row := range g {
		width = max(width, len(row))
	}
	return width
}

// at returns an entry as a number. It is 0 if there is none, and NaN if it is no plain number.
func (g grid) at(row, column int) float64 {
	if row >= len(g) || column >= len(g[row]) || isBlank(g[row][column]) {
		return 0
	}
	value, err := strconv.ParseFloat(strings.Replace(truthAsNumber(g[row][column]), ",", ".", 1), 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

// every reports whether a test holds for each entry in the first rows and columns, which are enough to tell.
func (g grid) every(holds func(row, column int) bool) bool {
	const corner = 100
	for row := range min(len(g), corner) {
		for column := range min(len(g[row]), corner) {
			if !holds(row, column) {
				return false
			}
		}
	}
	return true
}

func (g grid) hasZeroDiagonal() bool {
	return g.every(func(row, column int) bool { return row != column || g.at(row, column) == 0 })
}

// hasDominantDiagonal recognizes flows that count those who stay at home.
func (g grid) hasDominantDiagonal() bool {
	return g.every(func(row, column int) bool { return row == column || g.at(row, row) > g.at(row, column) })
}

func (g grid) isBinary() bool {
	return g.every(func(row, column int) bool { return g.at(row, column) == 0 || g.at(row, column) == 1 })
}

func (g grid) isSymmetric() bool {
	return g.every(func(row, column int) bool { return column >= len(g) || g.at(row, column) == g.at(column, row) })
}

// holdsEntries reports whether the cells are numbers or blank. A slip or two in a large matrix does not make
// it an edge list: reading it names the line.
func (g grid) holdsEntries() bool {
	cells, words := 0, 0
	g.every(func(row, column int) bool {
		cells++
		if !isEntry(g[row][column]) {
			words++
		}
		return true
	})
	return words == 0 || 2*words < len(g) && words <= cells/9
}

// couldBeEdges reports whether a small square table also makes sense as an edge list: its first two
// columns are different whole numbers, which recur or are small, or are followed by timestamps or fractions.
func (g grid) couldBeEdges() bool {
	const mostRows = 9
	if len(g) > mostRows {
		return false
	}
	ends := map[float64]bool{}
	highest := 0.0
	described := true
	for row := range g {
		from, to := g.at(row, 0), g.at(row, 1)
		if from == to || from != math.Trunc(from) || to != math.Trunc(to) {
			return false
		}
		ends[from], ends[to] = true, true
		highest = max(highest, from, to)
		described = described && slices.ContainsFunc(g[row], func(cell string) bool { return isTimestamp(cell) || isFraction(cell) })
	}
	return len(ends) <= len(g)+1 || highest <= float64(3*len(g)) || described
}

func isFraction(field string) bool {
	value, err := text.Float(field)
	return err == nil && value != math.Trunc(value)
}

func isBlank(field string) bool {
	return field == "" || !isDigits(field[:1]) && (text.IsMissing(field) || field == "." || field == "–" || field == "—")
}

// truthAsNumber reads the entries of a logical matrix.
func truthAsNumber(field string) string {
	switch field {
	case "TRUE", "True", "true":
		return "1"
	case "FALSE", "False", "false":
		return "0"
	}
	return field
}

func isEntry(field string) bool {
	return isDigits(field) || isBlank(field) || text.IsNumber(truthAsNumber(field))
}
