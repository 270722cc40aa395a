package cpu

import (
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

func init() {
	forms["network"] = engines{
		process: func(b backend, p *plan.Plan, schema ensemble.Schema) (engine.Process, error) {
			return newLaneRun(b, p, schema.Nodes != 0)
		},
		batch: newLanePool, plainBatch: newLanePool,
	}
}

func newLaneRun(b backend, p *plan.Plan, collect bool) (engine.LaneEngine, error) {
	if b.plain {
		return engine.NewLaneRun(p, newPlainNetwork(p))
	}
	lanes, err := newNetwork(b, p, collect)
	if err != nil {
		return nil, err
	}
	return engine.NewLaneRun(p, lanes)
}

// newLanePool gives each thread its own 64 runs.
func newLanePool(b backend, p *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
	grain := 64
	if b.plain {
		grain = 1
	}
	return newPool(b.threads, p, grain, func() (worker, error) {
		lanes, err := newLaneRun(b, p, schema.Nodes != 0)
		if err != nil {
			return nil, err
		}
		return lanes.Run, nil
	})
}
