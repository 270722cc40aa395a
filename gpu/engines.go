//go:build cgo

package gpu

import (
	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/diffusion"
	"github.com/epigpu/epigpu/gpu/internal/gh"
	"github.com/epigpu/epigpu/gpu/internal/grid"
	"github.com/epigpu/epigpu/gpu/internal/lattice"
	"github.com/epigpu/epigpu/gpu/internal/network"
	"github.com/epigpu/epigpu/gpu/internal/reedfrost"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// engines are a row of the table.
type engines struct {
	run func(*device.Device, *plan.Plan, ensemble.Schema) (engine.Run, error)
	// family implements engine.Joiner, and batch makes the engine for one plan or for some of one family. It returns nil if
	// the runs are to go one at a time, as they do if there is no such function.
	family func(*device.Device, *plan.Plan) string
	batch  func(*device.Device, []*plan.Plan, ensemble.Schema) (engine.JointBatch, error)
	// shapes lists those in which the kernel can step a plan, if it has several.
	shapes func(*plan.Plan) []device.Shape
}

// table is all that the gpu back end runs, by the plan's Engine.
var table = map[string]engines{
	"gh":                    onGrid(gh.Kernel),
	"lattice":               onGrid(lattice.Kernel),
	"reedfrost":             {family: reedfrost.Family, batch: reedfrost.NewCounts},
	"reedfrost-individuals": onGrid(reedfrost.Individuals),
	"network":               {run: network.New, family: network.Family, batch: network.NewBatch},
	"diffusion":             {run: diffusion.New},
}

// onGrid returns the engines of a kernel for a lattice.
func onGrid(kernel func(*plan.Plan) grid.Kernel) engines {
	return engines{
		run: func(d *device.Device, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
			return grid.NewRun(d, p, kernel(p))
		},
		family: func(d *device.Device, p *plan.Plan) string { return grid.Family(d, p, kernel(p)) },
		batch: func(d *device.Device, plans []*plan.Plan, schema ensemble.Schema) (engine.JointBatch, error) {
			return grid.NewBatch(d, plans, schema, kernel(plans[0]))
		},
		shapes: func(p *plan.Plan) []device.Shape { return grid.AllShapes(kernel(p)) },
	}
}
