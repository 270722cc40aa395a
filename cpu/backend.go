// Package cpu has two back ends, neither of which needs cgo. [Reference] is the specification: plain
// loops that read like the models' definitions. [New] is the tuned one, which gives the same bits.
package cpu

import (
	"fmt"
	"runtime"

	"github.com/klauspost/cpuid/v2"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/base/fault"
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
	return public.Publish(backend{threads: options.Threads, kernels: simd.Sets()[0]})
}

// Reference returns the plain back end, which runs on one thread.
func Reference() model.Backend {
	return public.Publish(backend{threads: 1, kernels: simd.Plain, plain: true})
}

type backend struct {
	threads int
	kernels simd.Set
	plain   bool
}

// engines are the ways to run a plan, tuned and plain. It has a stepper or a process, and may have a batch.
type engines struct {
	stepper, plainStepper func(backend, *plan.Plan) (engine.Stepper, error)
	process               func(backend, *plan.Plan, ensemble.Schema) (engine.Process, error)
	batch, plainBatch     func(backend, *plan.Plan, ensemble.Schema) (engine.Batch, error)
}

// forms has the engines for each plan.Plan.Form, which their own file puts there.
var forms = map[string]engines{}

func (b backend) enginesFor(p *plan.Plan) engines {
	e := forms[p.Form]
	if b.plain {
		e.stepper, e.batch = e.plainStepper, e.plainBatch
	}
	return e
}

func (b backend) Stepper(p *plan.Plan) (engine.Stepper, error) {
	create := b.enginesFor(p).stepper
	if create == nil {
		return nil, fault.New("this model has no cells to step; make its runs whole")
	}
	return create(b, p)
}

func (b backend) Process(p *plan.Plan, schema ensemble.Schema) (engine.Process, error) {
	if p.Cells != nil {
		return engine.NewCellProcess(b, p)
	}
	create := b.enginesFor(p).process
	if create == nil {
		return nil, fault.New("this model cannot be stepped; make its runs whole")
	}
	return create(b, p, schema)
}

func (b backend) Batch(p *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
	if create := b.enginesFor(p).batch; create != nil {
		return create(b, p, schema)
	}
	if b.enginesFor(p).process != nil {
		return newProcessPool(b, p, schema)
	}
	// A small lattice cannot keep several threads busy, but several runs can.
	if b.threads > 1 && p.Runs > 1 && p.Population*min(p.Steps, 1000) < 1<<28 {
		return newProcessPool(b, p, schema)
	}
	return nil, nil
}

func (b backend) Name() string {
	if b.plain {
		return "reference"
	}
	return "cpu"
}

func (b backend) Device() string {
	name := cpuid.CPU.BrandName
	if name == "" {
		name = runtime.GOARCH + " processor"
	}
	return fmt.Sprintf("%s, %s, %s", name, text.Count(b.threads, "thread"), b.kernels.Name)
}

func (backend) Emulated() bool { return false }
func (backend) Close() error   { return nil }
