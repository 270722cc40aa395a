package network

import (
	"iter"

	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A stepper holds the runs and steps them. It is the sparse engine or the dense one.
type stepper interface {
	// load takes the runs over from the grid, and sync writes them back.
	load()
	sync()
	set(node int32, state uint8)
	// advance fills in tallies that are all 0.
	advance(tallies []network.Tally, countOnly bool)
	workload() workload
	// These are only for a plan that has a quarantine.
	clocks(yield func(clock) bool)
	setClocks(iter.Seq[clock])
}

// A clock has a node's steps of quarantine left in one lane, with 1 for an endless one.
type clock struct {
	node, left int32
	lane       int
}

// tuned is the network.Kernel of the tuned engine. It hands the runs to whichever stepper its scheduler chooses.
type tuned struct {
	*shared
	kernels   simd.Set
	scheduler scheduler
	sparse    *sparse
	// dense is nil until it is first needed, so that a small outbreak never pays for it.
	dense   *dense
	current stepper
}

func newTuned(m machine.Machine, p *plan.Plan, listsNodes bool) (e *tuned, err error) {
	e = &tuned{shared: newShared(p), kernels: m.Kernels, scheduler: newCostScheduler(p)}
	if listsNodes {
		e.cases, err = newCaseLog(p.Population)
		if err != nil {
			return nil, err
		}
	}
	e.sparse, err = newSparse(e.shared, m.Kernels)
	return e, err
}

// Width implements network.Kernel.
func (*tuned) Width() int { return lanes }

// Close implements network.Kernel.
func (*tuned) Close() {}

// Load implements network.Kernel.
func (e *tuned) Load(first int, states *planes.Grid) error {
	e.grid = states
	e.firstLane = first % lanes
	e.stream = network.Stream(e.plan, first)
	if e.cases != nil {
		e.cases.reset()
	}
	return e.loadStepper(e.scheduler.startsDense(e.startingWorkload()))
}

// startingWorkload estimates that of the first step from the first run, which stands for all.
func (e *tuned) startingWorkload() workload {
	counts := make([]int, len(e.plan.Compartments))
	for state, count := range e.grid.Rows(0, 1).Histogram(len(e.sets.roles)) {
		counts[e.plan.CompartmentOf[state]] += int(count) * e.grid.Height
	}
	w := e.estimateWorkload(counts, e.grid.Height)
	w.lines = w.members + w.contacts
	return w
}

// loadStepper gives the states in the grid to the dense engine, or else to the sparse one.
func (e *tuned) loadStepper(isDense bool) (err error) {
	if isDense && e.dense == nil {
		e.dense, err = newDense(e.shared, e.kernels)
		if err != nil {
			return err
		}
	}
	if isDense {
		e.current = e.dense
	} else {
		e.current = e.sparse
	}
	e.current.load()
	return nil
}

func (e *tuned) isDense() bool { return e.current != stepper(e.sparse) }

// switchSteppers moves the runs to the other engine.
func (e *tuned) switchSteppers() error {
	former := e.current
	former.sync()
	if err := e.loadStepper(!e.isDense()); err != nil {
		return err
	}
	if e.rule.Quarantine != nil {
		e.current.setClocks(former.clocks)
	}
	if e.isDense() {
		e.sparse.dropLongLists()
	}
	return nil
}

// Advance implements network.Kernel.
func (e *tuned) Advance(span network.Span, tallies []network.Tally) (made int, err error) {
	if span.Live[0]&^e.live != 0 && e.dense != nil {
		e.dense.stale = true // Nothing has been kept up for a lane that was not live.
	}
	e.live = span.Live[0]
	e.time = span.Step
	if e.phase != span.Phase {
		e.enterPhase(span.Phase)
		e.scheduler.expectChange()
	}
	for _, rows := range tallies {
		clear(rows)
	}
	if span.CountOnly {
		e.current.advance(tallies, true)
		return len(tallies), nil
	}
	for made < len(tallies) {
		isDense, steps := e.scheduler.next(e.isDense(), e.current.workload(), len(tallies)-made)
		if isDense != e.isDense() {
			if err := e.switchSteppers(); err != nil {
				return made, err
			}
		}
		e.current.advance(tallies[made:][:steps], false)
		made += steps
		if span.IsOverdue() {
			break
		}
	}
	return made, nil
}

// Sync implements network.Kernel.
func (e *tuned) Sync() error {
	e.current.sync()
	return nil
}

// Set implements network.Kernel.
func (e *tuned) Set(node int32, state uint8) error {
	e.current.set(node, state)
	e.scheduler.expectChange()
	if e.cases != nil && e.sets.roles[state].isCase {
		e.cases.note(node, e.live, e.time)
	}
	return nil
}

// Clocks implements network.Kernel.
func (e *tuned) Clocks(lane int, into []int32) error {
	clear(into)
	for c := range e.current.clocks {
		if c.lane == lane {
			into[c.node] = c.left
		}
	}
	return nil
}

// SetClocks implements network.Kernel.
func (e *tuned) SetClocks(clocks []int32) error {
	e.current.setClocks(func(yield func(clock) bool) {
		for node, left := range clocks {
			if left > 0 && !yield(clock{node: int32(node), lane: e.firstLane, left: left}) {
				return
			}
		}
	})
	return nil
}

// Collect implements network.Kernel.
func (e *tuned) Collect(into []ensemble.Node) error {
	if e.cases != nil {
		e.cases.addTo(into)
	}
	return nil
}
