//go:build cgo

package gpu

import (
	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/diffusion"
	"github.com/epigpu/epigpu/gpu/internal/gh"
	"github.com/epigpu/epigpu/gpu/internal/lattice"
	"github.com/epigpu/epigpu/gpu/internal/network"
	"github.com/epigpu/epigpu/gpu/internal/reedfrost"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// engines are a row of the table. With no batch, the runs of an ensemble go one at a time.
type engines struct {
	run   func(*device.Device, *plan.Plan, ensemble.Schema) (engine.Run, error)
	batch func(*device.Device, *plan.Plan, ensemble.Schema) (engine.Batch, error)
}

// table is all that the gpu back end runs, by the plan's Engine.
var table = map[string]engines{
	"gh":                    {gh.New, nil},
	"lattice":               {lattice.New, nil},
	"reedfrost":             {nil, reedfrost.NewCounts},
	"reedfrost-individuals": {reedfrost.NewIndividuals, nil},
	"network":               {network.New, network.NewBatch},
	"diffusion":             {diffusion.New, nil},
}
