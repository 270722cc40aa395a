package backends

import (
	"regexp"
	"runtime"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/gpu"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// mayHaveHardware is replaced by tests.
var mayHaveHardware = gpu.MayHaveHardware

// IsLeftToAuto reports whether no flag settles the back end.
func (c Choice) IsLeftToAuto() bool { return c.auto() && c.Device == nil && c.Threads == 0 }

func (c Choice) openCPU() engine.Backend { return public.Of(cpu.New(cpu.Options{Threads: c.Threads})) }

func (c Choice) tell(note string) {
	if c.Tell != nil {
		c.Tell(note)
	}
}

// openAuto opens a hardware GPU, or else the CPU. It opens no GPU for work that is too small for one.
func (c Choice) openAuto(work Work) engine.Backend {
	why := work.whyNotGPU(runtime.GOMAXPROCS(0))
	if why == "" {
		b, err := c.openGPU()
		switch {
		case err != nil:
			why = problemOf(err)
		case b.Emulated():
			Close(b)
			return c.openCPU()
		default:
			return &auto{Backend: b, gpu: b, choice: c}
		}
	}
	// On a machine with no GPU there is no choice to explain.
	if c.Tell != nil && mayHaveHardware() {
		c.Tell("--backend auto takes cpu: " + why)
	}
	return c.openCPU()
}

// advice matches the end of a message that tells the user what to do instead.
var advice = regexp.MustCompile(`; (use|choose|--backend) .*`)

// problemOf returns what went wrong with a GPU, without the advice, which auto has no need of.
func problemOf(err error) string { return advice.ReplaceAllString(err.Error(), "") }

// An auto is a GPU that gives way to the CPU once it has failed. It is an engine.Fallback, and an engine.Joiner.
type auto struct {
	engine.Backend
	gpu    engine.Backend
	choice Choice
}

// FallBack implements engine.Fallback.
func (a *auto) FallBack(err error) bool {
	if a.Backend != a.gpu || !engine.IsDeviceError(err) {
		return false
	}
	a.choice.TellFallBack(err)
	a.Backend = a.choice.openCPU()
	return true
}

// TellFallBack says that auto leaves a GPU because of an error.
func (c Choice) TellFallBack(err error) { c.tell("--backend auto goes on with cpu: " + problemOf(err)) }

// NewRun implements engine.Backend.
func (a *auto) NewRun(p *plan.Plan, schema ensemble.Schema) (engine.Run, error) {
	r, err := a.Backend.NewRun(p, schema)
	if a.FallBack(err) {
		return a.Backend.NewRun(p, schema)
	}
	return r, err
}

// NewBatch implements engine.Backend.
func (a *auto) NewBatch(p *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
	batch, err := a.Backend.NewBatch(p, schema)
	if a.FallBack(err) {
		return a.Backend.NewBatch(p, schema)
	}
	return batch, err
}

// Family implements engine.Joiner.
func (a *auto) Family(p *plan.Plan) string { return engine.FamilyOf(a.Backend, p) }

// NewJointBatch implements engine.Joiner. The CPU has none, so after a failure the caller must ask for the families again.
func (a *auto) NewJointBatch(plans []*plan.Plan, schema ensemble.Schema) (engine.JointBatch, error) {
	return a.gpu.(engine.Joiner).NewJointBatch(plans, schema)
}

// Close implements engine.Backend.
func (a *auto) Close() error {
	if a.Backend != a.gpu {
		Close(a.gpu)
	}
	return a.Backend.Close()
}
