package grid

import (
	"slices"
	"testing"

	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

func cellsOf(width, height int) *plan.Cells {
	return &plan.Cells{Layout: planes.Layout{Width: width, Height: height, Depth: 2}}
}

// newPlain returns a lattice on which the states 1 and 2 are one compartment, and state 3 is nobody.
func newPlain(t *testing.T, c *plan.Cells) *Plain {
	t.Helper()
	lattice, err := NewPlain(&plan.Plan{Cells: c, CompartmentOf: []int{0, 1, 1, plan.Nobody}})
	if err != nil {
		t.Fatal(err)
	}
	return lattice
}

func TestNeighborsOnPaper(t *testing.T) {
	corner := []uint8{
		1, 0, 0, 0,
		0, 0, 0, 0,
		0, 0, 2, 0,
	}
	for _, row := range []struct {
		name        string
		width       int
		moore, wrap bool
		states      []uint8
		want        []int
	}{
		{name: "closed", width: 4, states: corner, want: []int{0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0}},
		{name: "closed Moore", width: 4, moore: true, states: corner, want: []int{0, 1, 0, 0, 1, 1, 0, 0, 0, 0, 0, 0}},
		{name: "wrapped", width: 4, wrap: true, states: corner, want: []int{0, 1, 0, 1, 1, 0, 0, 0, 1, 0, 0, 0}},
		{name: "wrapped Moore", width: 4, moore: true, wrap: true, states: corner, want: []int{0, 1, 0, 1, 1, 1, 0, 1, 1, 1, 0, 1}},
		// The first cell is above and below itself, and on both sides of the second.
		{name: "wrapped 2x1", width: 2, wrap: true, states: []uint8{1, 0}, want: []int{2, 2}},
	} {
		c := cellsOf(row.width, len(row.states)/row.width)
		c.Moore, c.Wrap = row.moore, row.wrap
		lattice := newPlain(t, c)
		copy(lattice.Current, row.states)
		var got []int
		for cell := range row.states {
			got = append(got, lattice.CountNeighbors(cell%row.width, cell/row.width, &[planes.MaxStates]bool{1: true}))
		}
		if !slices.Equal(got, row.want) {
			t.Errorf("%s: the counts are %v, want %v", row.name, got, row.want)
		}
	}
}

func TestFinishStepCountsTheNextStates(t *testing.T) {
	lattice := newPlain(t, cellsOf(3, 2))
	next := []uint8{0, 1, 2, 2, 0, 3}
	copy(lattice.Next, next)
	tally := engine.Tally{Counts: []int64{9, 9}}
	lattice.FinishStep(&tally)
	if !slices.Equal(lattice.Current, next) || !slices.Equal(tally.Counts, []int64{2, 3}) {
		t.Errorf("the states are %v, and the counts %v", lattice.Current, tally.Counts)
	}
}

// A row of 70 cells has three places, so cell 69 of row 2 is in place 2*3 + 2, at lane 69 - 64.
func TestEachRowStartsANewPlace(t *testing.T) {
	if place, lane := newPlain(t, cellsOf(70, 3)).Place(69, 2); place != 8 || lane != 5 {
		t.Errorf("the place is %d, and the lane %d", place, lane)
	}
}

func TestBothLatticesReadWhatWasLoadedAndWritten(t *testing.T) {
	type store interface {
		Load(func(*planes.Grid)) error
		Write(int, *planes.Grid) error
		Read(int, *planes.Grid) error
	}
	c := cellsOf(70, 4)
	packed, err := NewPacked(c)
	if err != nil {
		t.Fatal(err)
	}
	for _, lattice := range []store{packed, newPlain(t, c)} {
		written := planes.New(cellsOf(70, 1).Layout)
		written.Set(3, 0, 2)
		got := planes.New(cellsOf(70, 2).Layout)
		loadErr := lattice.Load(func(g *planes.Grid) { g.Set(69, 1, 3) })
		writeErr := lattice.Write(2, written)
		readErr := lattice.Read(1, got)
		// Each row has two words of the low plane, and then two of the high plane.
		want := []uint64{0, 1 << 5, 0, 1 << 5, 0, 0, 1 << 3, 0}
		if loadErr != nil || writeErr != nil || readErr != nil || !slices.Equal(got.Words, want) {
			t.Errorf("%T has the words %v, want %v; the errors are %v, %v and %v", lattice, got.Words, want, loadErr, writeErr, readErr)
		}
	}
}

func TestOnlySmallLatticesOnSeveralThreadsArePooled(t *testing.T) {
	newBatch := PoolOf(func(machine.Machine, *plan.Plan, ensemble.Schema) (engine.Run, error) { return nil, nil }, EveryStep)
	for _, row := range []struct {
		threads, cells, steps int
		pooled                bool
	}{
		{threads: 2, cells: 100 * 100, steps: 1e6, pooled: true},
		{threads: 1, cells: 100 * 100, steps: 100},
		{threads: 2, cells: 1024 * 1024, steps: 255, pooled: true},
		{threads: 2, cells: 1024 * 1024, steps: 256},
	} {
		batch, err := newBatch(machine.Machine{Threads: row.threads}, &plan.Plan{Population: row.cells, Steps: row.steps, Runs: 9}, ensemble.Schema{})
		if err != nil || (batch != nil) != row.pooled {
			t.Errorf("%+v has the batch %v, and the error %v", row, batch, err)
		}
	}
}
