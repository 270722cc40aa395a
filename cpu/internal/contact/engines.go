// Package contact has the CPU's engines for any disease on a weighted graph, in continuous time.
package contact

import (
	"math"

	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/sampling"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/contact"
	"github.com/epigpu/epigpu/internal/plan"
)

// New returns the tuned engine.
func New(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	e, err := newPeople(m, p, 2) // for weights that are drawn
	if err != nil {
		return nil, err
	}
	e.scheme = &nextInfection{people: e, due: memory.Make[fate](p.Population)}
	return e, nil
}

// NewStepwise returns the engine of the stepwise scheme, which has no reference.
func NewStepwise(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	e, err := newPeople(m, p, 12)
	if err != nil {
		return nil, err
	}
	e.scheme = &stepwise{people: e}
	return e, nil
}

// NewReference returns the reference engine.
func NewReference(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	const entryBytes = 40 // Its queue has every edge, and grows by copying.
	if err := checkMemory(p, entryBytes); err != nil {
		return nil, err
	}
	return &reference{
		plan:        p,
		rule:        contact.Of(p),
		draws:       sampling.New(m.Kernels),
		states:      memory.Make[uint8](p.Population),
		sojournEnds: memory.Make[float64](p.Population),
	}, nil
}

// nodeBytes is about the most memory that an engine takes for a node.
const nodeBytes = 48

// checkMemory is given the bytes that an engine takes for each entry of the graph's Neighbors.
func checkMemory(p *plan.Plan, entryBytes int) error {
	return memory.Check(nodeBytes*p.Population + entryBytes*len(p.Graph.Neighbors))
}

func newPeople(m machine.Machine, p *plan.Plan, entryBytes int) (*people, error) {
	if err := checkMemory(p, entryBytes); err != nil {
		return nil, err
	}
	n := p.Population
	return &people{
		plan: p, rule: contact.Of(p), graph: p.Graph, draws: sampling.New(m.Kernels),
		states: memory.Make[uint8](n), ends: memory.Make[float64](n),
	}, nil
}

// PoolOf gives each thread a run of its own. On a large graph, the threads together keep within about 32 bytes an edge.
func PoolOf(newRun machine.NewRun) machine.NewBatch {
	return func(m machine.Machine, p *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
		if entries := len(p.Graph.Neighbors); entries > 1<<22 {
			each := nodeBytes * p.Population
			if rule := contact.Of(p); rule.Shuffled || rule.Exponential {
				each += 2 * entries
			}
			m.Threads = min(m.Threads, max(16*entries/each, 1))
		}
		return machine.PoolOf(newRun)(m, p, schema)
	}
}

// sojourn draws a sojourn time with the mean 1.
func sojourn(d *sampling.Draws, s contact.Sojourn) float64 {
	switch k := s.Shape; s.Distribution {
	case contact.Exponential:
		return d.Exponential()
	case contact.Gamma:
		return d.Gamma(k)
	case contact.Weibull:
		return math.Pow(d.Exponential(), 1/k) / math.Gamma(1+1/k)
	case contact.Lognormal:
		return math.Exp(k*d.NormFloat64() - k*k/2)
	default:
		return 1
	}
}
