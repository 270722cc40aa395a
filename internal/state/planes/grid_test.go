package planes_test

import (
	"encoding/binary"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/cespare/xxhash/v2"

	"github.com/epigpu/epigpu/internal/state/planes"
)

// A sample is one lattice in two forms: as a byte for each cell, which the tests trust, and as a Grid.
type sample struct {
	states int
	cells  [][]uint8 // The state at x, y is cells[y][x].
	grid   *planes.Grid
}

// samples returns random lattices of every depth, with widths on both sides of the ends of groups and words. Their
// words are filled bit by bit, as the comment of Grid says.
func samples() (all []sample) {
	const height = 5
	random := rand.New(rand.NewPCG(1, 2))
	for _, width := range []int{1, 31, 32, 33, 64, 65, 130} {
		for _, states := range []int{2, 3, 5, 16, 17, 33, 100, 256} {
			s := sample{states: states, grid: planes.New(planes.LayoutFor(width, height, states))}
			stride := (width + 63) / 64
			for y := range height {
				s.cells = append(s.cells, make([]uint8, width))
				for x := range width {
					state := random.IntN(states)
					s.cells[y][x] = uint8(state)
					for p := range s.grid.Depth {
						s.grid.Words[(y*s.grid.Depth+p)*stride+x/64] |= uint64(state>>p&1) << (x % 64)
					}
				}
			}
			all = append(all, s)
		}
	}
	return all
}

func clone(g *planes.Grid) *planes.Grid {
	return &planes.Grid{Layout: g.Layout, Words: slices.Clone(g.Words)}
}

// planeOfGroup returns bit p of the states of 32 cells.
func (s sample) planeOfGroup(group, y, p int) (word uint32) {
	for x, state := range s.cells[y] {
		if x/32 == group {
			word |= uint32(state>>p&1) << (x % 32)
		}
	}
	return word
}

func TestLayouts(t *testing.T) {
	for states, want := range map[int]int{1: 1, 2: 1, 3: 2, 4: 2, 5: 3, 16: 4, 17: 5, 256: 8} {
		if got := planes.LayoutFor(1, 1, states).Depth; got != want {
			t.Errorf("%d states have %d planes, want %d", states, got, want)
		}
	}
	// 129 cells fill two words, or four groups, and one bit of another.
	l := planes.LayoutFor(129, 10, 4)
	if l.Stride() != 3 || l.Groups() != 5 || l.Bytes() != 3*2*10*8 {
		t.Errorf("a row has %d words and %d groups, and the grid %d bytes", l.Stride(), l.Groups(), l.Bytes())
	}
	if l.CellMask(1) != 1<<64-1 || l.CellMask(2) != 1 {
		t.Errorf("the last two words have the cells %#x and %#x", l.CellMask(1), l.CellMask(2))
	}
}

func TestCheckSize(t *testing.T) {
	// 185363 is the whole part of the square root of 2^35.
	for _, size := range [][2]int{{1, 1}, {1 << 18, 1 << 17}, {1, 1 << 18}, {185363, 185363}} {
		if err := planes.CheckSize(size[0], size[1]); err != nil {
			t.Error(err)
		}
	}
	for _, size := range [][2]int{{0, 1}, {1, 0}, {-1, -1}, {1<<18 + 1, 1}, {1, 1<<18 + 1}, {185364, 185364}} {
		if planes.CheckSize(size[0], size[1]) == nil {
			t.Errorf("%v is accepted", size)
		}
	}
}

func TestReadingCells(t *testing.T) {
	for _, s := range samples() {
		unpacked := make([]uint8, s.grid.Width)
		for y, row := range s.cells {
			s.grid.Unpack(y, unpacked)
			if !slices.Equal(unpacked, row) {
				t.Fatalf("%+v: row %d unpacks to %v, want %v", s.grid.Layout, y, unpacked, row)
			}
			for x, want := range row {
				if got := s.grid.At(x, y); got != want {
					t.Fatalf("%+v: cell %d, %d is %d, want %d", s.grid.Layout, x, y, got, want)
				}
			}
		}
	}
}

// The grids start with the highest state in every cell, so that bits must be cleared as well as set.
func TestWritingCells(t *testing.T) {
	for _, s := range samples() {
		byCell := planes.New(s.grid.Layout)
		for y := range byCell.Height {
			for i := range byCell.Stride() {
				byCell.Paint(i, y, byCell.CellMask(i), 255)
			}
		}
		byRow := clone(byCell)
		for y, row := range s.cells {
			byRow.Pack(y, row)
			for x, state := range row {
				byCell.Set(x, y, state)
			}
		}
		if !slices.Equal(byCell.Words, s.grid.Words) {
			t.Errorf("%+v: Set gives other words", s.grid.Layout)
		}
		if !slices.Equal(byRow.Words, s.grid.Words) {
			t.Errorf("%+v: Pack gives other words", s.grid.Layout)
		}
	}
}

// State 0 is tried in every row because the padding, which holds no cells, looks like it.
func TestHolding(t *testing.T) {
	for _, s := range samples() {
		for y, row := range s.cells {
			for _, state := range []uint8{0, row[0], row[len(row)-1]} {
				want := make([]uint64, s.grid.Stride())
				for x := range row {
					if row[x] == state {
						want[x/64] |= 1 << (x % 64)
					}
				}
				for i := range want {
					if got := s.grid.CellsIn(i, y, state); got != want[i] {
						t.Fatalf("%+v: state %d is held by %#x, want %#x", s.grid.Layout, state, got, want[i])
					}
				}
			}
		}
	}
}

func TestHistogram(t *testing.T) {
	for _, s := range samples() {
		want := make([]int64, s.states)
		for _, state := range slices.Concat(s.cells...) {
			want[state]++
		}
		if got := s.grid.Histogram(s.states); !slices.Equal(got, want) {
			t.Errorf("%+v: got %v, want %v", s.grid.Layout, got, want)
		}
	}
}

func TestALargeGridIsCutIntoBandsThatCoverItOnce(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	g := planes.New(planes.LayoutFor(1<<18, 1025, 2)) // This is just over 2^22 words, which is enough for three bands.
	var bands atomic.Int32
	visits := make([]atomic.Int32, g.Height)
	g.InBands(func(from, to int) {
		bands.Add(1)
		for y := from; y < to; y++ {
			visits[y].Add(1)
		}
	})
	if bands.Load() != 3 {
		t.Errorf("there are %d bands, want 3", bands.Load())
	}
	for y := range visits {
		if visits[y].Load() != 1 {
			t.Fatalf("row %d is visited %d times", y, visits[y].Load())
		}
		g.Set(y, y, 1)
	}
	want := []int64{1025 * (1<<18 - 1), 1025}
	if got := g.Histogram(2); !slices.Equal(got, want) {
		t.Errorf("the histogram is %v, want %v", got, want)
	}
}

func TestRowsShareTheirWords(t *testing.T) {
	g := planes.New(planes.LayoutFor(70, 6, 8))
	band := g.Rows(2, 5)
	band.Set(69, 1, 5)
	if band.Height != 3 || len(band.Words) != 3*2*3 || g.At(69, 3) != 5 {
		t.Errorf("the band has %d rows and %d words, and the grid's cell is %d", band.Height, len(band.Words), g.At(69, 3))
	}
}

func TestHashIsThatOfTheLittleEndianWords(t *testing.T) {
	g := planes.New(planes.LayoutFor(64, 1100, 2)) // This fills the buffer of Hash twice, and a part of it once more.
	var bytes []byte
	for i := range g.Words {
		g.Words[i] = uint64(i) * 0x0102030405060708
		bytes = binary.LittleEndian.AppendUint64(bytes, g.Words[i])
	}
	hash := xxhash.New()
	g.Hash(hash)
	if want := xxhash.Sum64(bytes); hash.Sum64() != want {
		t.Errorf("got %#x, want %#x", hash.Sum64(), want)
	}
}

func TestFirstDifference(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, s := range samples() {
		other := clone(s.grid)
		if _, _, found := planes.FirstDifference(s.grid, other); found {
			t.Fatalf("%+v: equal grids differ", s.grid.Layout)
		}
		// Three cells change, each in one plane.
		cells := random.Perm(other.Width * other.Height)[:3]
		for _, cell := range cells {
			x, y := cell%other.Width, cell/other.Width
			other.Set(x, y, s.cells[y][x]^1<<random.IntN(other.Depth))
		}
		x, y, found := planes.FirstDifference(s.grid, other)
		if !found || y*other.Width+x != slices.Min(cells) {
			t.Errorf("%+v: got %d, %d, %v when the cells %v differ", s.grid.Layout, x, y, found, cells)
		}
	}
}
