//go:build cgo

package network

import (
	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/known"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
)

// prove tests the kernel's programs on a tiny graph, with the same disease and the same kind of quarantine. The runs have
// the last lanes, and in a joint kernel they are of two plans.
func (k *kernel) prove(plans []*plan.Plan) error {
	return k.ProveIn(plan.Regimes(plans...), "a kernel for graphs", func(objects *device.Objects, regime plan.Regime) error {
		p, err := network.Miniature(regime)
		if err != nil {
			return err
		}
		var c chooser
		if k.chooser != nil {
			c = &alternatingChooser{}
		}
		miniature := describeKernel(p, k.layout, c)
		if err := miniature.allocate(objects); err != nil {
			return err
		}
		r, err := network.NewRun(p, miniature)
		if err != nil {
			return err
		}
		const runs = 5
		parts := []engine.Part{{Plan: p, From: k.Width() - runs, To: k.Width()}}
		switch {
		case k.isJoint:
			parts = append(parts, engine.Part{Plan: p.WithPhase(p.FirstPhase(), network.TypicalProbability/2, p.Steps), To: runs})
		case p.Runs == 1:
			parts = []engine.Part{{Plan: p, To: 1}}
		}
		schema, _ := p.Schema(true, false) // Its time series is short.
		if k.collects {
			schema.Nodes = p.Population
		}
		return known.Agree(r, schema, parts)
	})
}

// An alternatingChooser takes a dense step and then two sparse ones, in turn, so that a miniature runs every program.
type alternatingChooser struct{ steps int }

func (c *alternatingChooser) restart() { c.steps = 0 }

func (c *alternatingChooser) next(bool, int, int) (sparse bool, steps int) {
	c.steps++
	return c.steps%3 != 1, 1
}
