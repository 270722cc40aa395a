package scene

import (
	"image/color"
	"math/bits"

	"github.com/epigpu/epigpu/internal/ui/live"
)

// A cellFilter finds the colors of a row of pixels from the cells under them.
//
// The mean color of those cells shows a thin front or a lone case, which one cell of them would mostly miss. But where all
// states are mixed, as in a soup, every pixel has the same mean. So a pixel has the mean while three quarters or more of
// its cells are in the quiet state, the color of its middle cell once a quarter or fewer are, and a blend in between.
type cellFilter struct {
	live.Picture
	columns []cellSpan
	// The columns cover so many words of a row, from firstWord on.
	firstWord, words int
	// rows are those that are looked at, for the present row of pixels. touched has a row of words for each, which marks
	// the cells that are not quiet. anyTouched is the union of those.
	rows       []int
	touched    []uint64
	anyTouched []uint64
}

// maxRowsSeen is the most rows of cells that a pixel looks at. It is MAX_ROWS in shaders/cells.frag.
const maxRowsSeen = 4

func newCellFilter(picture live.Picture, columns []cellSpan) *cellFilter {
	first, end := picture.Grid.Width, 0
	for _, column := range columns {
		if column.count > 0 {
			first = min(first, column.first)
			end = max(end, column.first+column.count)
		}
	}
	f := &cellFilter{Picture: picture, columns: columns}
	if first < end {
		f.firstWord = first / 64
		f.words = (end+63)/64 - f.firstWord
	}
	f.touched = make([]uint64, maxRowsSeen*f.words)
	f.anyTouched = make([]uint64, f.words)
	return f
}

// look reads the rows of a span. Of many it takes a few, spread evenly, and odd and even in turn so that a checkerboard
// does not vanish.
func (f *cellFilter) look(span cellSpan) {
	g := f.Grid
	seen := min(span.count, maxRowsSeen)
	f.rows = f.rows[:0]
	clear(f.anyTouched)
	for i := range seen {
		offset := i * span.count / seen
		if span.count > 2*maxRowsSeen {
			offset = offset&^1 + i&1
		}
		f.rows = append(f.rows, span.first+offset)

		touched := f.touched[i*f.words:][:f.words]
		clear(touched)
		row := g.Row(span.first + offset)
		for p := range g.Depth {
			quiet := -uint64(f.Quiet >> p & 1)
			for w, word := range row[p*g.Stride()+f.firstWord:][:len(touched)] {
				touched[w] |= word ^ quiet
			}
		}
		for w, word := range touched {
			f.anyTouched[w] |= word
		}
	}
}

// eachWord visits the words that a span of columns lies in, with the mask of its cells in each.
func (f *cellFilter) eachWord(column cellSpan, visit func(w int, cells uint64)) {
	for from, end := column.first, column.first+column.count; from < end; {
		count := min(end-from, 64-from&63)
		visit(from>>6-f.firstWord, ^uint64(0)>>(64-count)<<(from&63))
		from += count
	}
}

// pixel returns the color for a span of columns, in the rows that were last looked at.
func (f *cellFilter) pixel(row, column cellSpan) color.RGBA {
	touched := 0
	f.eachWord(column, func(w int, cells uint64) {
		if f.anyTouched[w]&cells == 0 {
			return
		}
		for at := w; at < len(f.rows)*f.words; at += f.words {
			touched += bits.OnesCount64(f.touched[at] & cells)
		}
	})
	gridLine := row.gridLine || column.gridLine
	if touched == 0 && !gridLine {
		return f.Colors[f.Quiet]
	}
	all := len(f.rows) * column.count
	middleWeight := min(max(2*float32(touched)/float32(all)-0.5, 0), 1)
	middle := f.Colors[f.Grid.At(column.first+column.count/2, f.rows[len(f.rows)/2])]
	if middleWeight == 1 && !gridLine {
		return middle
	}
	var sum colorSum
	sum.add(middle, middleWeight*float32(all))
	switch {
	case middleWeight == 1:
	case f.Grid.Depth == 2:
		f.addByCounts(&sum, column, 1-middleWeight)
	default:
		sum.add(f.Colors[f.Quiet], (1-middleWeight)*float32(all-touched))
		f.addTouched(&sum, column, 1-middleWeight)
	}
	return sum.mean(all, gridLine)
}

// addByCounts adds the color of every cell, with a weight, in a grid of two planes. With so few states it is quicker to count
// the cells in each.
func (f *cellFilter) addByCounts(sum *colorSum, column cellSpan, weight float32) {
	words, stride := f.Grid.Words, f.Grid.Stride()
	var lows, highs, both int // These count the cells that have the low digit, the high digit, and both.
	f.eachWord(column, func(w int, cells uint64) {
		for _, y := range f.rows {
			at := 2*y*stride + f.firstWord + w
			low, high := words[at]&cells, words[at+stride]&cells
			lows += bits.OnesCount64(low)
			highs += bits.OnesCount64(high)
			both += bits.OnesCount64(low & high)
		}
	})
	neither := len(f.rows)*column.count - lows - highs + both
	for state, count := range [4]int{neither, lows - both, highs - both, both} {
		if count > 0 {
			sum.add(f.Colors[state], weight*float32(count))
		}
	}
}

// addTouched adds the color of each cell that is not quiet, with a weight. It takes all those of one state at a time.
func (f *cellFilter) addTouched(sum *colorSum, column cellSpan, weight float32) {
	g, stride := f.Grid, f.Grid.Stride()
	f.eachWord(column, func(w int, cells uint64) {
		for i, y := range f.rows {
			planes := g.Row(y)[f.firstWord+w:]
			for left := f.touched[i*f.words+w] & cells; left != 0; {
				first := bits.TrailingZeros64(left)
				same, state := left, uint64(0)
				for p := range g.Depth {
					plane := planes[p*stride]
					digit := plane >> first & 1
					same &^= plane ^ -digit
					state |= digit << p
				}
				sum.add(f.Colors[state], weight*float32(bits.OnesCount64(same)))
				left &^= same
			}
		}
	})
}
