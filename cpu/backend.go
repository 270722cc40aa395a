// Package cpu has two back ends, neither of which needs cgo. [Reference] is the specification: plain
// loops that read like the models' definitions. [New] is the tuned one, which gives the same bits.
package cpu

import (
	"cmp"
	"fmt"
	"runtime"

	"github.com/klauspost/cpuid/v2"

	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// Options tune the back end. They never change a result.
type Options struct {
	// Threads is the most threads to use. Zero means one for each core.
	Threads int
}

// New returns the tuned back end.
func New(options Options) model.Backend {
	if options.Threads < 1 {
		options.Threads = runtime.GOMAXPROCS(0)
	}
	best := machine.Machine{Threads: options.Threads, Kernels: simd.Sets()[0]}
	return public.Publish(backend{name: tunedName, table: tunedEngines, machine: best})
}

// Reference returns the plain back end, which runs on one thread.
func Reference() model.Backend {
	return public.Publish(backend{name: "reference", table: referenceEngines, machine: machine.Machine{Threads: 1, Kernels: simd.Plain}})
}

const tunedName = "cpu"

type backend struct {
	name    string
	table   map[string]engines
	machine machine.Machine
}

// On returns the same back end on another machine. Tests use it to try every set of vector kernels.
func (b backend) On(m machine.Machine) engine.Backend {
	b.machine = m
	return b
}

// enginesFor looks a plan up in the back end's table. Where that has no row, the tuned engines stand in.
func (b backend) enginesFor(p *plan.Plan) (e engines, owner string) {
	if own, has := b.table[p.Engine]; has {
		return own, b.name
	}
	return tunedEngines[p.Engine], tunedName
}

func (b backend) RunsAs(p *plan.Plan) string {
	_, owner := b.enginesFor(p)
	return owner
}

func (b backend) NewRun(p *plan.Plan, schema ensemble.Schema) (engine.Run, error) {
	e, _ := b.enginesFor(p)
	if e.run == nil {
		return nil, engine.ErrBatchOnly
	}
	return e.run(b.machine, p, schema)
}

func (b backend) NewBatch(p *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
	e, _ := b.enginesFor(p)
	if e.batch == nil {
		return nil, nil
	}
	return e.batch(b.machine, p, schema)
}

func (b backend) Name() string { return b.name }

func (b backend) Device() string {
	name := cmp.Or(cpuid.CPU.BrandName, runtime.GOARCH+" processor")
	return fmt.Sprintf("%s, %s, %s", name, text.Count(b.machine.Threads, "thread"), b.machine.Kernels.Name)
}

func (backend) Emulated() bool { return false }
func (backend) Close() error   { return nil }
