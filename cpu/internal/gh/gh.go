// Package gh has the CPU's engines for the Greenberg-Hastings automaton on a lattice.
//
// The tuned engine is bit-sliced: the states are held as bit planes, and the rule is a few logical instructions on 64
// cells a word. It has two methods, and changes between them as the epidemic grows or fades. While few tiles are active,
// package tiles steps only those, and the counts follow from their changes. Otherwise a wavefront sweeps all the rows,
// which is several times quicker for each cell.
package gh

import (
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/cpu/internal/tiles"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/gh"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// The choice of method is made again after at least leastSteps, and at most mostSteps.
const (
	leastSteps = 2 * planes.Halo
	mostSteps  = cells.MaxSpan
)

// tuned is the cells.SparseKernel of the tuned engine, and the tiles.Rule of its lattice.
type tuned struct {
	*tiles.Lattice
	sweeper *sweeper
	kernels simd.Set
	// aging has the arguments of each worker of the tiles.
	aging []simd.Aging
	// breakEven is the number of active tiles that take as long to step as all the rows.
	breakEven int
	// In rows, the engine looks whether tiles would be quicker once untilLook more steps have passed. A look costs about
	// as much as a step, so the wait doubles each time.
	untilLook, wait int

	// now describes the present state, unless the rows have been swept without counting.
	now census
	// skipped says that the last span skipped counting.
	skipped bool
	// tallies has those of the steps under way.
	tallies []engine.Tally
}

// A census has the numbers of infectious cells and of cells that are not susceptible, and the fingerprint.
type census struct {
	infectious, cycling int64
	fingerprint         planes.Fingerprint
}

// take adds some sums to the census, and clears them.
func (c *census) take(sums *simd.Sums) {
	infectious, cycling, fingerprint := sums.Total()
	c.infectious += infectious
	c.cycling += cycling
	c.fingerprint = c.fingerprint.Plus(fingerprint)
	*sums = simd.Sums{}
}

// New returns the tuned engine.
func New(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	rule := gh.Of(p)
	mobility := rule.Mobility()
	lattice, err := tiles.New(m, p.Cells, [][]int{mobility.Infectious})
	if err != nil {
		return nil, err
	}
	lattice.SetMobility(mobility)

	automaton := simd.NewAutomaton(rule.Infectious, rule.Last())
	e := &tuned{
		Lattice:   lattice,
		sweeper:   newSweeper(m, p.Cells, automaton),
		kernels:   m.Kernels,
		aging:     make([]simd.Aging, lattice.Workers()),
		breakEven: breakEven(p.Cells.Layout, m.Kernels),
	}
	for i := range e.aging {
		groups := lattice.GroupsOf(i)
		e.aging[i] = simd.Aging{Automaton: automaton, States: groups.States, Places: groups.Places}
	}
	return cells.NewRun(p, e), nil
}

// breakEven works from measured costs, in units of the time that a wavefront takes for 512 cells.
func breakEven(l planes.Layout, kernels simd.Set) int {
	const rowOverhead, tileOf512Cells = 1, 8
	rowCost := simd.Pad(l.Stride())/simd.Vector + rowOverhead
	return l.Height * rowCost * simd.MaxTileRows / (tileOf512Cells * kernels.TileRows)
}

// Load implements cells.Kernel.
func (e *tuned) Load(fill func(*planes.Grid)) error {
	e.untilLook = 0
	e.wait = 0
	return e.Lattice.Load(fill)
}

// Advance implements cells.Kernel.
func (e *tuned) Advance(span cells.Span, tallies []engine.Tally) error {
	counted := !e.skipped || !e.InRows()
	if !e.skipped {
		e.now.infectious = span.Counts[infectious]
		e.now.cycling = span.Counts[infectious] + span.Counts[immune]
		e.now.fingerprint = span.Fingerprint
	}
	e.skipped = span.SkipCounting
	for i := range e.aging {
		e.aging[i].Fingerprinted = !span.SkipFingerprint
	}
	for len(tallies) > 0 {
		var steps int
		if e.choosesTiles(counted) {
			steps = min(len(tallies), e.stepsInTiles())
			e.tallies = tallies
			e.Step(steps, e)
		} else {
			steps = min(len(tallies), e.stepsInRows(span))
			e.now = e.sweeper.advance(e.Rows(), span, tallies[:steps])
			e.untilLook -= steps
			counted = !span.SkipCounting
		}
		tallies = tallies[steps:]
	}
	return nil
}

// choosesTiles reports whether tiles are the quicker method now. To take them up, it needs the present counts. It leaves
// them at the break-even point, but comes back only at half of that, so that it does not go to and fro.
func (e *tuned) choosesTiles(counted bool) bool {
	if !e.InRows() {
		e.untilLook = leastSteps
		e.wait = leastSteps
		return e.Active() <= e.breakEven
	}
	if !counted || e.untilLook > 0 {
		return false
	}
	e.wait = min(max(2*e.wait, leastSteps), mostSteps)
	e.untilLook = e.wait
	return e.Tiles() <= e.breakEven || e.OccupiesAtMost(e.breakEven/2)
}

// stepsInTiles returns the steps until the next choice. They are the more, the further the break-even point is.
func (e *tuned) stepsInTiles() int {
	return min(max(leastSteps*e.breakEven/(e.Active()+1), leastSteps), mostSteps/4)
}

// stepsInRows returns the steps until the next choice, in whole passes. A span that skips counting has none.
func (e *tuned) stepsInRows(span cells.Span) int {
	if span.SkipCounting {
		return mostSteps
	}
	return max(e.untilLook+planes.Halo-1, planes.Halo) / planes.Halo * planes.Halo
}

// Move implements tiles.Rule.
func (e *tuned) Move(worker int) {
	a := &e.aging[worker]
	a.Movable = e.GroupsOf(worker).Movable
	e.kernels.Age(a)
}

// FinishStep implements tiles.Rule.
func (e *tuned) FinishStep(step int) {
	for i := range e.aging {
		e.now.take(&e.aging[i].Changes)
	}
	e.now.fillIn(&e.tallies[step], e.Layout)
}

func (c *census) fillIn(tally *engine.Tally, l planes.Layout) {
	gh.SetTally(tally, int64(l.Width*l.Height), c.infectious, c.cycling, c.fingerprint)
}
