package plan_test

import (
	"fmt"
	"math/big"
	"math/bits"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// fill returns the starting states of a run, in a grid that held others before.
func fill(p *plan.Plan, run int) *planes.Grid {
	g := planes.New(p.Cells.Layout)
	g.Set(0, 0, 1)
	p.Cells.Fill(g, p.Stream(run))
	return g
}

// cells returns the starting states of a run, row by row.
func cells(p *plan.Plan, run int) []uint8 {
	g := fill(p, run)
	states := make([]uint8, g.Width*g.Height)
	for y := range g.Height {
		g.Unpack(y, states[y*g.Width:(y+1)*g.Width])
	}
	return states
}

// address returns the place of a cell in the random stream, and its lane there.
func address(cell, width int) (place uint32, lane int) {
	x, y := cell%width, cell/width
	groupsInRow := (width + 31) / 32
	return uint32(y*groupsInRow + x/32), x % 32
}

func TestALatticeStartsWithExactCounts(t *testing.T) {
	for keys, want := range map[string][]int64{
		"size=100 init=I=1%,R=10%":        {8900, 100, 1000},
		"size=100 init=R=10%":             {8999, 1, 1000},
		"size=100 init=I=0":               {10000, 0, 0},
		"size=3 init=I=50%,R=50%":         {0, 5, 4},
		"size=100 init=I=9999 source=3,4": {0, 10000, 0},
		"size=100 init=I=50% source=3,4":  {4999, 5001, 0},
		"size=299 init=I=7,R=99.9%":       {82, 7, 89312},
	} {
		p := planOf(t, "lattice "+sir+keys)
		for run := range 5 {
			equal(t, keys, fill(p, run).Histogram(3), want)
		}
	}
}

func TestSourcesOnALattice(t *testing.T) {
	equal(t, "the default", cells(planOf(t, "lattice size=4x2 "+sir), 0), []uint8{0, 0, 0, 0, 0, 0, 1, 0})
	equal(t, "the corners", cells(planOf(t, "lattice size=3x2 "+sir, sources("0,0", "2,1")), 0), []uint8{1, 0, 0, 0, 0, 1})
	equal(t, "with stages", cells(planOf(t, "gh size=3x1 stage=2,4", sources("2,0", "0,0")), 0), []uint8{4, 0, 2})
	// In mseir, S is compartment 1 and I is 3.
	mseir := planOf(t, "lattice size=3x1 disease=mseir set=beta=.1,sigma=.1,gamma=.1,delta=.1,mu=.1")
	equal(t, "another background", cells(mseir, 0), []uint8{1, 3, 1})

	const keys = "lattice size=4x3 " + sir
	for _, place := range []string{"-1,0", "0,-1", "4,0", "0,3"} {
		refused(t, place+" is off the grid, which runs from 0,0 to 3,2", keys, sources(place))
	}
	refused(t, `"x,1" is not a cell`, keys, sources("x,1"))
	refused(t, `"1" is not a cell`, keys, sources("1"))
	refused(t, "1,1 is given twice", keys, sources("1,1", "1,1"))
	refused(t, "makes 13 people", keys+"init=I=12 source=0,0")
}

func TestEveryPlacementOnALatticeIsEquallyLikely(t *testing.T) {
	p := planOf(t, "lattice size=3x2 source=0,0 init=I=2,R=1 "+sir)
	seen := map[[6]uint8]int{}
	for run := range 6000 {
		states := cells(p, run)
		if states[0] != 1 {
			t.Fatal("the source was moved")
		}
		seen[[6]uint8(states)]++
	}
	// Of the five free cells two are infectious, in 10 ways, and one of the other three is immune.
	uniform(t, "placements", seen, 30)
}

// scatterCellByCell is the method of scattering, written out for a list of cells, of which those in state 0 are free.
func scatterCellByCell(states []uint8, width int, stream random.Stream, state uint8, count int) {
	var free, taken, passed []int
	for cell, s := range states {
		if s == 0 {
			free = append(free, cell)
		}
	}
	share := new(big.Int).Lsh(big.NewInt(int64(count)), 63)
	probability := fixed.Probability(share.Quo(share, big.NewInt(int64(len(free)))).Uint64())
	for _, cell := range free {
		place, lane := address(cell, width)
		if count*4096 > len(free) && stream.Bernoulli(place, uint32(state), random.Scatter, lane, probability) {
			states[cell] = state
			taken = append(taken, cell)
		} else {
			passed = append(passed, cell)
		}
	}
	candidates, wanted := passed, count-len(taken)
	draws := stream.Sequence(uint32(state), random.Adjust)
	if wanted < 0 {
		candidates, wanted, state = taken, -wanted, 0
	}
	for top := len(candidates) - wanted; top < len(candidates); top++ {
		cell := candidates[draws.Below(top+1)]
		if states[cell] == state {
			cell = candidates[top]
		}
		states[cell] = state
	}
}

// The results of a seed depend on which random numbers decide which cell, and not only on the distribution.
func TestScatterDrawsAsItWouldCellByCell(t *testing.T) {
	for _, c := range []struct{ width, height, infectious, immune int }{
		{width: 150, height: 7, infectious: 301, immune: 500},
		{width: 241, height: 17, infectious: 1, immune: 1}, // 4096 cells are free for the first, and 4095 for the second.
	} {
		p := planOf(t, fmt.Sprintf("lattice size=%dx%d source=0,0 init=I=%d,R=%d %s", c.width, c.height, c.infectious, c.immune, sir))
		for run := range 8 {
			want := make([]uint8, c.width*c.height)
			want[0] = 1
			scatterCellByCell(want, c.width, p.Stream(run), 1, c.infectious)
			scatterCellByCell(want, c.width, p.Stream(run), 2, c.immune)
			if !slices.Equal(cells(p, run), want) {
				t.Errorf("%+v: run %d differs", c, run)
			}
		}
	}
}

func TestRandomStatesAreUniformAndDrawnAsTheyWouldBeCellByCell(t *testing.T) {
	const width = 150
	for keys, c := range map[string]struct {
		purpose     random.Purpose
		first, last int
	}{
		"soup=true":                  {random.UniformStart, 0, 8},
		"soup=true immune-steps=124": {random.UniformStart, 0, 129},
		"soup=true infectious-steps=1 immune-steps=0": {random.UniformStart, 0, 1},
		"init=I=100% stage=random infectious-steps=6": {random.Stage, 1, 6},
		"init=I=100% stage=random infectious-steps=2": {random.Stage, 1, 2},
	} {
		p := planOf(t, "gh size=150x20 "+keys)
		depth := bits.Len(uint(c.last))
		seen := map[uint8]int{}
		for cell, got := range cells(p, 3) {
			seen[got]++
			place, lane := address(cell, width)
			want := -1
			for draw := c.purpose; want < c.first || want > c.last; draw += random.Purpose(depth+3) / 4 {
				want = 0
				for bit := range depth {
					word := p.Stream(3).Block(place, 0, draw+random.Purpose(bit/4))[bit%4]
					want |= int(word>>lane&1) << bit
				}
			}
			if int(got) != want {
				t.Fatalf("%s: cell %d is in state %d, want %d", keys, cell, got, want)
			}
		}
		uniform(t, keys, seen, c.last-c.first+1)
	}
}

func TestRandomStagesLeaveOtherCellsAlone(t *testing.T) {
	counts := fill(planOf(t, "gh size=100 infectious-steps=2 immune-steps=1 stage=random init=I=1000,R=500"), 0).Histogram(4)
	equal(t, "S, I and R", []int64{counts[0], counts[1] + counts[2], counts[3]}, []int64{8500, 1000, 500})
}
