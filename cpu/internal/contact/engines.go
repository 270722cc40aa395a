// Package contact has the CPU's engines for any disease on a weighted graph, in continuous time.
//
// The tuned engine is a next-reaction method over a radix heap. The reference simulates every meeting, and shares no rule
// with it. The two have the same distribution but not the same draws. The stepwise scheme is another model, which is
// there for contrast and has no reference.
package contact

import (
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/sampling"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/contact"
	"github.com/epigpu/epigpu/internal/plan"
)

// An engine takes about nodeBytes for each node, and one of the others for each entry of the graph's Neighbors.
const (
	nodeBytes           = 48
	drawnWeightBytes    = 2
	stepwiseEntryBytes  = 12
	referenceEntryBytes = 40 // The reference's queue has every edge, and grows by copying.
)

// New returns the tuned engine.
func New(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	if err := checkMemory(p, drawnWeightBytes); err != nil {
		return nil, err
	}
	e := newEpidemic(m, p)
	e.algorithm = newNextReaction(e)
	return e, nil
}

// NewStepwise returns the engine of the stepwise scheme, which has no reference.
func NewStepwise(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	if err := checkMemory(p, stepwiseEntryBytes); err != nil {
		return nil, err
	}
	e := newEpidemic(m, p)
	e.algorithm = &stepwise{epidemic: e}
	return e, nil
}

// NewReference returns the reference engine.
func NewReference(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	if err := checkMemory(p, referenceEntryBytes); err != nil {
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

func checkMemory(p *plan.Plan, entryBytes int) error {
	return memory.Check(nodeBytes*p.Population + entryBytes*len(p.Graph.Neighbors))
}

func newEpidemic(m machine.Machine, p *plan.Plan) *epidemic {
	e := &epidemic{
		plan:        p,
		rule:        contact.Of(p),
		graph:       p.Graph,
		draws:       sampling.New(m.Kernels),
		states:      memory.Make[uint8](p.Population),
		sojournEnds: memory.Make[float64](p.Population),
		touched:     newTouchedNodes(p.Population),
	}
	e.touched.addAll()
	return e
}

// PoolOf gives each thread a run of its own. On a large graph it uses fewer threads, so that together they keep within
// about 32 bytes an edge.
func PoolOf(newRun machine.NewRun) machine.NewBatch {
	const (
		largeGraphEntries = 1 << 22
		budgetPerEntry    = 16 // An edge has two entries.
	)
	return func(m machine.Machine, p *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
		entries := len(p.Graph.Neighbors)
		if entries > largeGraphEntries {
			threadBytes := nodeBytes * p.Population
			if rule := contact.Of(p); rule.Shuffled || rule.Exponential {
				threadBytes += drawnWeightBytes * entries
			}
			m.Threads = min(m.Threads, max(budgetPerEntry*entries/threadBytes, 1))
		}
		return machine.PoolOf(newRun)(m, p, schema)
	}
}
