package simd

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMatchFindsTheCellsWithANumber(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels Set, source *rand.Rand) {
		logic := Logic{Kernels: kernels}
		for depth := 1; depth <= 8; depth++ {
			planes := randomPlanes(source, depth)
			numbers := numbersOf(planes)
			among := randomWords(source, testWords)
			out := randomWords(source, testWords)
			value := numbers[0]
			logic.Match(out, among, planes, value+1<<depth) // Digits beyond the depth do not count.
			for cell, number := range numbers {
				want := number == value && bitOf(among, cell) == 1
				if (bitOf(out, cell) == 1) != want {
					t.Fatalf("looking for %d in %d planes is wrong at cell %d, which has %d", value, depth, cell, number)
				}
			}
		}
	})
}

func TestAssignAndIncrementChangeOnlyTheMarkedCells(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels Set, source *rand.Rand) {
		logic := Logic{Kernels: kernels}
		for depth := 1; depth <= 8; depth++ {
			planes := randomPlanes(source, depth)
			assigned := randomWords(source, testWords)
			incremented := randomWords(source, testWords)
			value := source.IntN(1 << depth)
			want := numbersOf(planes)
			for cell := range want {
				if bitOf(assigned, cell) == 1 {
					want[cell] = value
				}
				want[cell] = (want[cell] + bitOf(incremented, cell)) % (1 << depth)
			}
			logic.Assign(planes, assigned, value)
			logic.Increment(planes, incremented, Words(testWords))
			if !slices.Equal(numbersOf(planes), want) {
				t.Errorf("the numbers in %d planes are wrong", depth)
			}
		}
	})
}

func TestMoveChangesAndCountsTheCellsThatSucceed(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels Set, source *rand.Rand) {
		m := Move{
			Planes:  randomPlanes(source, 5),
			From:    randomWords(source, testWords),
			Success: randomWords(source, testWords),
			Flips:   0b10110,
		}
		want := numbersOf(m.Planes)
		wantLeft := make([]int, len(want))
		var wantCount int64
		for cell := range want {
			if bitOf(m.From, cell) == 1 && bitOf(m.Success, cell) == 1 {
				want[cell] ^= m.Flips
				wantCount++
			} else {
				wantLeft[cell] = bitOf(m.From, cell)
			}
		}
		kernels.Move(&m)
		if !slices.Equal(numbersOf(m.Planes), want) {
			t.Error("the numbers are wrong")
		}
		if !slices.Equal(numbersOf(Planes{Words: m.From, Span: testWords, Depth: 1}), wantLeft) {
			t.Error("the wrong cells are left in From")
		}
		if m.Moved != wantCount {
			t.Errorf("the count is %d, want %d", m.Moved, wantCount)
		}
	})
}

// markedNeighbors counts those of a cell, in three rows that start a word before the cells.
func markedNeighbors(above, beside, below []uint64, cell int, moore bool) int {
	x := cell + 64
	n := bitOf(above, x) + bitOf(below, x) + bitOf(beside, x-1) + bitOf(beside, x+1)
	if moore {
		n += bitOf(above, x-1) + bitOf(above, x+1) + bitOf(below, x-1) + bitOf(below, x+1)
	}
	return n
}

func TestWrapRowSetsOnlyTheGhostCells(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 2))
	for width := 1; width <= 128; width++ {
		row := Planes{Words: randomWords(source, 4), Span: 4, Depth: 1}
		want := numbersOf(row)
		want[63] = want[64+width-1]
		want[64+width] = want[64]
		WrapRow(row.Words, width)
		if !slices.Equal(numbersOf(row), want) {
			t.Errorf("a row of %d cells is wrong", width)
		}
	}
}

func TestOccupiedFindsTheWordsWithARun(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels Set, source *rand.Rand) {
		o := Occupied{Words: randomWords(source, MaxRunWords), Runs: 1<<63 | 1<<5}
		kernels.Occupied(&o)
		for i, word := range o.Words {
			found := o.Found[i/8]>>(i%8)&1 == 1
			if found != (word&o.Runs != 0) {
				t.Fatalf("word %d is %#x, and found is %v", i, word, found)
			}
		}
	})
}

func TestPopcountCountsEachRun(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels Set, source *rand.Rand) {
		c := Popcount{Depth: 12}
		var want [64]uint32
		for _, length := range []int{Vector, MaxRunWords, MaxRunWords, 5 * Vector, MaxRunWords, MaxRunWords, MaxRunWords} {
			c.Words = randomWords(source, length)
			for i := range c.Words {
				c.Words[i] |= 1 // Run 0 is in every word, so its count outgrows the digits in registers.
				for run := range want {
					want[run] += uint32(c.Words[i] >> run & 1)
				}
			}
			kernels.Popcount(&c)
		}
		if got := c.Take(); got != want {
			t.Errorf("the counts are %v, want %v", got, want)
		}
		if c.Take() != [64]uint32{} {
			t.Error("Take did not clear the counts")
		}
	})
}
