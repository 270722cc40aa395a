package cpu

import (
	"github.com/epigpu/epigpu/cpu/internal/contact"
	"github.com/epigpu/epigpu/cpu/internal/diffusion"
	"github.com/epigpu/epigpu/cpu/internal/gh"
	"github.com/epigpu/epigpu/cpu/internal/grid"
	"github.com/epigpu/epigpu/cpu/internal/lattice"
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/metapop"
	"github.com/epigpu/epigpu/cpu/internal/mixed"
	"github.com/epigpu/epigpu/cpu/internal/network"
	"github.com/epigpu/epigpu/cpu/internal/ode"
	"github.com/epigpu/epigpu/cpu/internal/reedfrost"
)

// engines are a row of a back end's table. With no batch, the runs of an ensemble go one at a time.
type engines struct {
	run   machine.NewRun
	batch machine.NewBatch
}

// tunedEngines is all that the cpu back end runs, by the plan's Engine.
var tunedEngines = map[string]engines{
	"gh":                    {gh.New, grid.PoolOf(gh.New, grid.EveryStep)},
	"lattice":               {lattice.New, grid.PoolOf(lattice.New, lattice.BusySteps)},
	"reedfrost":             {nil, reedfrost.NewCounts},
	"reedfrost-individuals": {reedfrost.NewIndividuals, grid.PoolOf(reedfrost.NewIndividuals, grid.EveryStep)},
	"network":               {network.New, network.NewBatch},
	"contact":               {contact.New, contact.PoolOf(contact.New)},
	"contact-stepwise":      {contact.NewStepwise, contact.PoolOf(contact.NewStepwise)},
	"mixed":                 {mixed.New, machine.PoolOf(mixed.New)},
	"ode":                   {ode.New, nil},
	"diffusion":             {diffusion.New, nil},
	"metapop":               {metapop.New, machine.PoolOf(metapop.New)},
}

// referenceEngines is what the reference back end has engines of its own for. It runs any other plan with the tuned
// engine, and compare then says that their agreement proves nothing.
var referenceEngines = map[string]engines{
	"gh":                    {gh.NewReference, nil},
	"lattice":               {lattice.NewReference, nil},
	"reedfrost":             {nil, reedfrost.NewReferenceCounts},
	"reedfrost-individuals": {reedfrost.NewReferenceIndividuals, nil},
	"network":               {network.NewReference, machine.PoolOf(network.NewReference)},
	"contact":               {contact.NewReference, machine.PoolOf(contact.NewReference)},
	"diffusion":             {diffusion.NewReference, nil},
}
