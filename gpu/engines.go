//go:build cgo

package gpu

import (
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/diffusion"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
)

// engines are a row of the table. With no batch, the runs of an ensemble go one at a time.
type engines struct {
	run   newRun
	batch func(*backend, *plan.Plan, ensemble.Schema) (engine.Batch, error)
}

type newRun func(*backend, *plan.Plan, ensemble.Schema) (engine.Run, error)

// table is all that this back end runs, by the plan's Engine.
var table = map[string]engines{
	"gh":                    {onGrid(newGH), nil},
	"lattice":               {onGrid(newLattice), nil},
	"reedfrost":             {nil, newCounts},
	"reedfrost-individuals": {onGrid(newIndividuals), nil},
	"network":               {newNetworkRun, newNetworkBatch},
	"diffusion":             {newDiffusionRun, nil},
}

func (b *backend) RunsAs(*plan.Plan) string { return b.Name() }

func (b *backend) NewRun(p *plan.Plan, schema ensemble.Schema) (engine.Run, error) {
	if create := table[p.Engine].run; create != nil {
		return create(b, p, schema)
	}
	return nil, fault.New("the gpu back end cannot step this model")
}

func (b *backend) NewBatch(p *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
	if create := table[p.Engine].batch; create != nil {
		return create(b, p, schema)
	}
	return nil, nil
}

func onGrid(create func(*grid, *plan.Plan) shaped) newRun {
	return func(b *backend, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
		kernel, err := build(b, func() (cells.Kernel, error) {
			c, err := b.newGrid(p.Cells)
			e := create(c, p)
			if err == nil {
				err = c.start(e, p)
			}
			return e, err
		})
		if err != nil {
			return nil, err
		}
		return cells.NewRun(p, kernel), nil
	}
}

func newCounts(b *backend, p *plan.Plan, schema ensemble.Schema) (batch engine.Batch, err error) {
	err = b.do(func() (err error) {
		batch, err = b.newChains(p, schema)
		return err
	})
	if err != nil && batch != nil {
		batch.Close()
	}
	return batch, err
}

func newLanes(b *backend, p *plan.Plan, schema ensemble.Schema) (*network.Run, error) {
	kernel, err := build(b, func() (*networkKernel, error) { return b.newNetwork(p, schema.Nodes != 0) })
	if err != nil {
		return nil, err
	}
	return network.NewRun(p, kernel)
}

func newNetworkRun(b *backend, p *plan.Plan, schema ensemble.Schema) (engine.Run, error) {
	return newLanes(b, p, schema)
}

func newNetworkBatch(b *backend, p *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
	return newLanes(b, p, schema)
}

func newDiffusionRun(b *backend, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	kernel, err := build(b, func() (*diffusionKernel, error) { return b.newDiffusion(p) })
	if err != nil {
		return nil, err
	}
	return diffusion.NewRun(p, kernel), nil
}
