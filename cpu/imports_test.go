package cpu_test

import (
	"math"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

// distinctEngines returns the tuned back end, and the reference too if that has an engine of its own for a plan.
func distinctEngines(p *plan.Plan) []model.Backend {
	backends := []model.Backend{cputest.Tuned}
	reference := cpu.Reference()
	if !engine.SameCode(p, public.Of(cputest.Tuned), public.Of(reference)) {
		backends = append(backends, reference)
	}
	return backends
}

// Each of 100 people escapes a hundred units of time with the probability exp(-1), or a hundred steps with 0.99^100.
func TestImportsAreCasesInEveryModel(t *testing.T) {
	const onlyImports = " set=beta=0,gamma=.2,imported=.01 init=I=0 "
	inTime := 100 * (1 - math.Exp(-1))
	inSteps := 100 * (1 - math.Pow(0.99, 100))
	for keys, want := range map[string]float64{
		"contact graph=er:n=100,m=100 time=100 runs=200":                                inTime,
		"mixed population=100 time=100 runs=200":                                        inTime,
		"metapop graph=complete:n=2 population=100 time=100 runs=200 dt=1":              inTime,
		"metapop graph=complete:n=2 population=100 time=100 runs=200 dt=1 exits=linear": inSteps,
		"lattice size=10 steps=100 runs=200":                                            inSteps,
		"network graph=er:n=100,m=100 steps=100 runs=200":                               inSteps,
		"ode population=100 time=100":                                                   inTime,
		"metapop graph=complete:n=2 population=100 time=100 deterministic=true":         inTime,
		"diffusion size=10 diffusion=I=.1 time=100 dt=1":                                inSteps,
	} {
		p := testkit.Plan(t, keys+onlyImports, testkit.Imported(t))
		for _, b := range distinctEngines(p) {
			r := testkit.Result(t, b, p)
			testkit.Near(t, keys+": the final size", r.Outcomes["final_size"].Mean, 100-r.Final["S"], 1e-3)
			testkit.Mean(t, r, "final_size", want, 1e-3)
		}
	}
	r := testkit.Result(t, cputest.Tuned, testkit.Plan(t, "ode set=beta=.1,gamma=.2,imported=.001 population=1000 init=I=0 time=100", testkit.Imported(t)))
	testkit.Near(t, "the final size with both kinds of case", r.Outcomes["final_size"].Mean, 162.8, 0.05)
}

func TestARelapseIsNoCase(t *testing.T) {
	r := testkit.Result(t, cputest.Tuned, testkit.Plan(t, "mixed disease=siri set=beta=0,gamma=1,rho=1 population=100 init=I=10 time=50"))
	testkit.Near(t, "the final size", r.Outcomes["final_size"].Mean, 10, 0)
}
