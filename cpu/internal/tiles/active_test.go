package tiles

import (
	"image"
	"testing"

	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

// spread is the rule under which every cell that can move goes from state 0 to 1, for good. From one case, the cells
// within t steps to the side or up or down are then in state 1 at time t.
type spread struct {
	*Lattice
	// visits counts the tiles that have been active.
	visits int
}

func (s *spread) Move(worker int) {
	groups := s.GroupsOf(worker)
	for i, cells := range groups.Movable {
		groups.States.Words[i] |= cells
	}
}

func (s *spread) FinishStep(int) { s.visits += s.Active() }

// eachSpread runs a test on a closed square lattice with one case, for each set of kernels.
func eachSpread(t *testing.T, side int, source image.Point, test func(t *testing.T, s *spread)) {
	for _, kernels := range simd.Sets() {
		t.Run(kernels.Name, func(t *testing.T) {
			layout := planes.LayoutFor(side, side, 2)
			lattice, err := New(machine.Machine{Threads: 1, Kernels: kernels}, &plan.Cells{Layout: layout}, [][]int{{1}})
			plantest.OK(t, err)
			lattice.SetMobility(cells.Mobility{Susceptible: []int{0}, Infectious: []int{1}})
			s := &spread{Lattice: lattice}
			s.startFrom(t, source)
			test(t, s)
		})
	}
}

func (s *spread) startFrom(t *testing.T, source image.Point) {
	plantest.OK(t, s.LoadSparse(&planes.Sparse{Layout: s.Layout, Cells: []planes.Cell{{X: source.X, Y: source.Y, State: 1}}}))
}

// wantDiamond checks that the cells in state 1 are those within some steps of a source.
func wantDiamond(t *testing.T, g *planes.Grid, source image.Point, radius int) {
	t.Helper()
	for y := range g.Height {
		for x := range g.Width {
			distance := max(x-source.X, source.X-x) + max(y-source.Y, source.Y-y)
			if (g.At(x, y) == 1) != (distance <= radius) {
				t.Fatalf("at time %d, the cell at %d,%d is in state %d", radius, x, y, g.At(x, y))
			}
		}
	}
}

// Each side of the front crosses t/32 columns and t/rows rows of tiles at time t. The tiles behind it must fall quiet,
// although they stay infectious.
func TestTheActiveTilesAreThoseOfTheFront(t *testing.T) {
	const steps = 1000
	eachSpread(t, 1<<14, image.Pt(5000, 5000), func(t *testing.T, s *spread) {
		s.Step(steps, s)
		crossed := 4 * steps * steps / 2 * (32 + s.tiling.Height) / (32 * s.tiling.Height)
		if s.visits < crossed || s.visits > crossed*5/4 {
			t.Errorf("%d tiles were visited, and the front has crossed about %d", s.visits, crossed)
		}
	})
}

func TestACopyFollowsTheChanges(t *testing.T) {
	source := image.Pt(130, 250)
	eachSpread(t, 600, source, func(t *testing.T, s *spread) {
		shown := planes.New(s.Layout)
		shown.Fill(1)
		changed := planes.NewRegion(s.Layout)
		time := 0
		for _, steps := range []int{0, 1, 1, 30, 0, 100} {
			before := planes.New(s.Layout)
			copy(before.Words, shown.Words)
			changed.Clear()
			s.Step(steps, s)
			time += steps
			plantest.OK(t, s.TakeChanges(changed, shown))
			wantDiamond(t, shown, source, time)
			if changed.IsAll() != (time == 0) {
				t.Errorf("at time %d, whether all has changed is %v", time, changed.IsAll())
			}
			for part := range changed.Rectangles() {
				for y := part.Min.Y; y < part.Max.Y; y++ {
					copy(before.Row(y)[part.Min.X/64:], shown.Row(y)[part.Min.X/64:(part.Max.X+63)/64])
				}
			}
			wantDiamond(t, before, source, time)
		}
	})
}

func TestACopyFollowsALoadAndAStepOverAllTiles(t *testing.T) {
	eachSpread(t, 600, image.Pt(130, 250), func(t *testing.T, s *spread) {
		shown := planes.New(s.Layout)
		update := func() { plantest.OK(t, s.TakeChanges(planes.NewRegion(s.Layout), shown)) }
		s.Step(50, s)
		update()
		source := image.Pt(500, 100)
		s.startFrom(t, source)
		update()
		wantDiamond(t, shown, source, 0)

		// A crowded step lists no tile.
		for range 40 {
			s.crowded = true
			s.active.wakeAll()
			s.Step(1, s)
		}
		update()
		wantDiamond(t, shown, source, 40)
	})
}

func TestSortingALongListLosesNoTile(t *testing.T) {
	const side, spacing, steps = 8192, 128, 40
	eachSpread(t, side, image.Pt(0, 0), func(t *testing.T, s *spread) {
		start := &planes.Sparse{Layout: s.Layout}
		for y := spacing / 2; y < side; y += spacing {
			for x := spacing / 2; x < side; x += spacing {
				start.Cells = append(start.Cells, planes.Cell{X: x, Y: y, State: 1})
			}
		}
		plantest.OK(t, s.LoadSparse(start))
		s.Step(steps, s)
		if s.Active() <= cachedTiles || s.active.all {
			t.Fatalf("%d tiles are active, and so their list was not sorted", s.Active())
		}
		const diamond = 2*steps*(steps+1) + 1
		plantest.Equal(t, "the cases", s.Rows().Histogram(2)[1], int64(diamond*len(start.Cells)))
	})
}

func TestStepsGoOnWhenTheEpochsRunOut(t *testing.T) {
	source := image.Pt(50, 50)
	eachSpread(t, 150, source, func(t *testing.T, s *spread) {
		s.active.epoch = ghostStamp - 25
		s.Step(60, s)
		got := planes.New(s.Layout)
		plantest.OK(t, s.Read(0, got))
		wantDiamond(t, got, source, 60)
	})
}

func TestRowsAndTilesHoldTheSameCells(t *testing.T) {
	source := image.Pt(33, 70)
	eachSpread(t, 75, source, func(t *testing.T, s *spread) {
		for time := 3; time <= 12; time += 3 {
			s.Step(3, s)
			wantDiamond(t, s.Rows(), source, time)
		}
		// The diamond has the columns 21 to 45 and the rows 58 to 74. Only the rows from 60 on reach left of column 32.
		occupied := 4
		if s.tiling.Height == 8 {
			occupied = 6
		}
		if !s.OccupiesAtMost(occupied) || s.OccupiesAtMost(occupied-1) {
			t.Errorf("the cells do not occupy %d tiles", occupied)
		}
	})
}
