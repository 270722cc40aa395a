package simd

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/state/planes"
)

// oneRow returns a wavefront of one level, for a infectious and g immune stages, whose row has random states.
func oneRow(source *rand.Rand, a, g int, moore bool) *Wavefront {
	depth := (bits.Len(uint(a+g)) + 1) / 2 * 2
	row := planes.New(planes.Layout{Width: 64 * testWords, Height: 1, Depth: depth})
	for x := range row.Width {
		if source.IntN(2) == 0 { // The other half are susceptible.
			row.Set(x, 0, uint8(source.IntN(a+g+1)))
		}
	}
	sparse := func() []uint64 {
		mask := randomWords(source, testWords+2)
		for i := range mask {
			mask[i] &= source.Uint64() & source.Uint64()
		}
		return mask
	}
	everything := Words(testWords)
	Fill(everything, ^uint64(0))
	w := &Wavefront{
		Levels:  []Level{{Planes: row.Words, Above: sparse(), Beside: sparse(), Below: sparse(), Out: Words(testWords + 2)}},
		Words:   testWords,
		Depth:   depth,
		Moore:   moore,
		Inside:  everything,
		Groups:  everything,
		Counted: 1,
		Place:   3 * 2 * testWords, // This is row 3.
		Sums:    new([planes.Halo]Sums),
	}
	w.Automaton = NewAutomaton(a, a+g)
	w.Fingerprinted = true
	return w
}

func TestAWavefrontStepsARowByTheRule(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels Set, source *rand.Rand) {
		for i, stages := range [][2]int{{1, 0}, {1, 2}, {5, 3}, {9, 6}, {20, 30}, {3, 40}, {200, 55}, {70, 57}} {
			a, g := stages[0], stages[1]
			w := oneRow(source, a, g, i%2 == 0)
			level := &w.Levels[0]
			row := Planes{Words: level.Planes, Span: testWords, Depth: w.Depth}

			want := numbersOf(row)
			wantMarks := make([]uint64, testWords+2)
			var wantInfectious, wantCycling int64
			for cell, state := range want {
				if state > 0 || markedNeighbors(level.Above, level.Beside, level.Below, cell, w.Moore) > 0 {
					want[cell] = (state + 1) % (a + g + 1)
				}
				if want[cell] > 0 {
					wantCycling++
				}
				if 1 <= want[cell] && want[cell] <= a {
					wantInfectious++
					wantMarks[1+cell/64] |= 1 << (cell % 64)
				}
			}

			kernels.Advance[w.Depth/2-1](w)
			marked := Mark{Wavefront: w, Planes: level.Planes, Out: Words(testWords + 2)}
			kernels.Mark(&marked)
			if !slices.Equal(numbersOf(row), want) {
				t.Errorf("a %d, g %d: the states are wrong", a, g)
			}
			if !slices.Equal(level.Out, wantMarks) || !slices.Equal(marked.Out, wantMarks) {
				t.Errorf("a %d, g %d: the wrong cells are marked as infectious", a, g)
			}
			infectious, cycling, fingerprint := w.Sums[0].Total()
			if infectious != wantInfectious || cycling != wantCycling {
				t.Errorf("a %d, g %d: %d are infectious and %d cycling, want %d and %d", a, g, infectious, cycling, wantInfectious, wantCycling)
			}
			asGrid := planes.Grid{Layout: planes.Layout{Width: len(want), Height: 1, Depth: w.Depth}, Words: level.Planes}
			if fingerprint != asGrid.Fingerprint(3) {
				t.Errorf("a %d, g %d: the fingerprint is not that of the grid", a, g)
			}
		}
	})
}
