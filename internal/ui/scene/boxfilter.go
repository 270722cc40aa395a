package scene

import (
	"image/color"
	"math/bits"

	"github.com/epigpu/epigpu/internal/state/planes"
)

// A boxFilter adds up the colors of the cells under a row of pixels. It takes a grid a word at a time, and does not
// unpack the cells of a word that are in one state in all those rows, as most are away from an outbreak.
type boxFilter struct {
	grid    *planes.Grid
	colors  []color.RGBA
	columns []cellSpan
	// sums has one for each of the columns.
	sums []colorSum[int]

	// The columns cover so many words of a row, from firstWord on.
	firstWord, words int
	// varies marks, for each of those words, the cells that differ in any row from those of the first row.
	varies []uint64
}

func newBoxFilter(g *planes.Grid, colors []color.RGBA, columns []cellSpan) *boxFilter {
	first, end := g.Width, 0
	for _, column := range columns {
		if column.count > 0 {
			first = min(first, column.first)
			end = max(end, column.first+column.count)
		}
	}
	f := &boxFilter{grid: g, colors: colors, columns: columns, sums: make([]colorSum[int], len(columns))}
	if first < end {
		f.firstWord = first / 64
		f.words = (end+63)/64 - f.firstWord
	}
	f.varies = make([]uint64, f.words)
	return f
}

// sumRows sets the sums to those over so many rows of cells, from the row top on.
func (f *boxFilter) sumRows(top, rows int) {
	clear(f.sums)
	if rows == 0 {
		return
	}
	f.findVariation(top, rows)
	pixel := 0 // The pixels before this one lie to the left of the word.
	var cellSums [64]colorSum[int]
	for i, varies := range f.varies {
		word := f.firstWord + i
		state := f.grid.At(64*word, top)
		isUniform := varies == 0 && f.grid.CellsIn(word, top, state) == f.grid.CellMask(word)
		hasFewStates := f.grid.Depth <= 2
		if !isUniform && !hasFewStates {
			f.sumCells(word, top, rows, &cellSums)
		}
		for x := pixel; x < len(f.columns); x++ {
			column := f.columns[x]
			if column.count == 0 { // The pixel is off the lattice.
				continue
			}
			// The pixel has the cells from..to-1 of the word.
			from := max(column.first-64*word, 0)
			to := min(column.first+column.count-64*word, 64)
			if from >= 64 {
				break
			}
			pixel = x
			switch {
			case from >= to:
			case isUniform:
				f.sums[x].add(f.colors[state], (to-from)*rows)
			case hasFewStates:
				f.addByCounts(&f.sums[x], word, ^uint64(0)>>(64-to+from)<<from, top, rows)
			default:
				f.sums[x].addAll(cellSums[from:to])
			}
		}
	}
}

// findVariation sets varies for some rows.
func (f *boxFilter) findVariation(top, rows int) {
	varies := f.varies
	clear(varies)
	stride := f.grid.Stride()
	rowWords := stride * f.grid.Depth
	words := f.grid.Rows(top, top+rows).Words
	for start := f.firstWord; start < rowWords; start += stride {
		first := words[start:][:len(varies)]
		for at := start + rowWords; at < len(words); at += rowWords {
			for i, later := range words[at:][:len(varies)] {
				varies[i] |= first[i] ^ later
			}
		}
	}
}

// addByCounts adds the colors of some cells of a word, in some rows, to a sum. It counts the cells in each state, of
// which the grid must have at most four.
func (f *boxFilter) addByCounts(sum *colorSum[int], word int, cells uint64, top, rows int) {
	stride := f.grid.Stride()
	var lows, highs, both int // These count the cells that have the low digit, the high digit, and both.
	depth := f.grid.Depth
	words := f.grid.Rows(top, top+rows).Words
	for at := word; at < len(words); at += depth * stride {
		low := words[at] & cells
		lows += bits.OnesCount64(low)
		if depth == 2 {
			highs += bits.OnesCount64(words[at+stride] & cells)
			both += bits.OnesCount64(words[at+stride] & low)
		}
	}
	neither := rows*bits.OnesCount64(cells) - lows - highs + both
	for state, count := range [4]int{neither, lows - both, highs - both, both} {
		if count > 0 {
			sum.add(f.colors[state], count)
		}
	}
}

// sumCells adds up the colors down each of the 64 columns of a word.
func (f *boxFilter) sumCells(word, top, rows int, sums *[64]colorSum[int]) {
	clear(sums[:])
	stride := f.grid.Stride()
	for y := top; y < top+rows; y++ {
		row := f.grid.Row(y)
		for first := 0; first < 64; first += 8 {
			var states uint64 // This has a byte for each of eight cells.
			for p := range f.grid.Depth {
				states |= bitsToBytes(uint8(row[p*stride+word]>>first)) << p
			}
			for x := range 8 {
				sums[first+x].add(f.colors[uint8(states>>(8*x))], 1)
			}
		}
	}
}

// bitsToBytes returns the word whose byte i is bit i of its argument. The product copies the argument to every byte,
// the mask leaves byte i with bit i, and the sum carries that bit to the top of its byte.
func bitsToBytes(digits uint8) uint64 {
	const eachByte = 0x0101010101010101
	isolated := uint64(digits) * eachByte & 0x8040201008040201
	return (isolated + 0x7F*eachByte) >> 7 & eachByte
}
