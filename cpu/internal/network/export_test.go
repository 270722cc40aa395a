package network

import (
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
)

// A Turn is a choice of the engine for some steps.
type Turn struct {
	Dense bool
	Steps int
}

// A Probe is the scheduler of a tuned engine under test. It goes round its turns, the first of which is for the load.
// If it has none, it lets the real scheduler choose.
type Probe struct {
	scheduler
	turns []Turn
	taken int
	// Choices has those that have been made, without repeats.
	Choices []bool
	kernel  *tuned
}

// NewProbed returns a tuned engine and its probe.
func NewProbed(kernels simd.Set, p *plan.Plan, schema ensemble.Schema, turns []Turn) (*network.Run, *Probe, error) {
	kernel, err := newTuned(machine.Machine{Kernels: kernels}, p, schema.Nodes != 0)
	if err != nil {
		return nil, nil, err
	}
	probe := &Probe{scheduler: kernel.scheduler, turns: turns, kernel: kernel}
	kernel.scheduler = probe
	r, err := network.NewRun(p, kernel)
	return r, probe, err
}

// Visits returns the number of nodes and edges that the sparse engine has visited.
func (p *Probe) Visits() int { return p.kernel.sparse.visits }

func (p *Probe) startsDense(w workload) bool {
	return p.take(Turn{Dense: p.scheduler.startsDense(w)}).Dense
}

func (p *Probe) next(isDense bool, w workload, coming int) (bool, int) {
	var turn Turn
	turn.Dense, turn.Steps = p.scheduler.next(isDense, w, coming)
	turn = p.take(turn)
	return turn.Dense, min(turn.Steps, coming)
}

func (p *Probe) take(turn Turn) Turn {
	if len(p.turns) > 0 {
		turn = p.turns[p.taken%len(p.turns)]
		p.taken++
	}
	if len(p.Choices) == 0 || p.Choices[len(p.Choices)-1] != turn.Dense {
		p.Choices = append(p.Choices, turn.Dense)
	}
	return turn
}
