package equations_test

import (
	"math"
	"testing"

	"github.com/epigpu/epigpu/internal/engine/equations"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

func TestEquilibriaMeetTheirClosedForms(t *testing.T) {
	// SIRS rests at s = gamma/beta, with I and R in the ratio of xi to gamma.
	for _, trial := range []struct {
		keys     string
		contacts float64
	}{
		{"beta=1.8 gamma=1/5 xi=1/3", 1},
		{"beta=0.9 gamma=1/5 xi=1/3", 2},
		{"beta=0.002 gamma=1/5 xi=1/3 incidence=density", 1},
		{"beta=1.8e-6 gamma=2e-7 xi=1e-6/3", 1},
		{"beta=1.8e6 gamma=2e5 xi=1e6/3", 1},
	} {
		p := plantest.Plan(t, "ode disease=sirs population=900 "+trial.keys)
		plantest.AllNear(t, trial.keys, equations.Equilibrium(p, []float64{899, 1, 0}, trial.contacts), []float64{100, 500, 300}, 1e-5)
	}
}

func TestTheEquilibriumOfSIRDependsOnItsStart(t *testing.T) {
	p := plantest.Plan(t, "ode population=1000 beta=.8 gamma=.2")
	// The root of s = 0.99 exp(-4 (1-s)) is 0.0196122.
	equilibrium := equations.Equilibrium(p, []float64{990, 10, 0}, 1)
	plantest.AllNear(t, "after an epidemic", equilibrium, []float64{19.6122, 0, 980.3878}, 1e-4)
	plantest.Equal(t, "the infectious", equilibrium[1], 0)
	plantest.Equal(t, "with none", equations.Equilibrium(p, []float64{700, 0, 300}, 1), []float64{700, 0, 300})
}

func TestANegligibleCountIsZero(t *testing.T) {
	p := plantest.Plan(t, "ode population=1000 beta=.8 gamma=.2")
	plantest.Equal(t, "the share 1e-31", equations.Equilibrium(p, []float64{1000, 0, 1e-28}, 1)[2], 0)
	plantest.Equal(t, "the share 1e-29", equations.Equilibrium(p, []float64{1000, 0, 1e-26}, 1)[2], 1e-26)
}

func TestTheEquilibriumIsThatOfTheLastValues(t *testing.T) {
	// SIS rests at s = gamma/beta.
	p := plantest.Changed(t, plantest.Plan(t, "ode disease=sis population=1000 beta=1 gamma=.5"), 7, "beta", 2)
	plantest.AllNear(t, "the equilibrium", equations.Equilibrium(p, []float64{999, 1}, 1), []float64{250, 750}, 1e-5)
}

func TestWithNoFlowEveryStateIsAtRest(t *testing.T) {
	p := plantest.Plan(t, "ode population=1000 beta=0 gamma=0")
	plantest.Equal(t, "the equilibrium", equations.Equilibrium(p, []float64{990, 10, 0}, 1), []float64{990, 10, 0})
}

func TestWhatIsStillMovingHasNoEquilibrium(t *testing.T) {
	// The search lasts 1e5 of the slowest time scale. With k contacts in that time, SI grows from one half at the rate
	// k exp(k) / (1 + exp(k))^2 / 1e5 in the end. That is 1.3e-6 for k = 3, which is moving, and 4.5e-9 for k = 10.
	for _, keys := range []string{"beta=100", "beta=.01", "beta=.01 incidence=density"} {
		p := plantest.Plan(t, "ode disease=si population=1000 "+keys)
		plantest.Equal(t, keys, equations.Equilibrium(p, []float64{500, 500}, 3e-5), nil)
		// At most the share exp(-10) is then left susceptible.
		plantest.AllNear(t, keys, equations.Equilibrium(p, []float64{500, 500}, 10e-5), []float64{0, 1000}, 1000*math.Exp(-10))
	}
}

func TestAnEndlessOscillationHasNoEquilibrium(t *testing.T) {
	// Rock, paper and scissors conserves the product of the three counts, so it goes round a closed orbit.
	p := plantest.Scenario(t, `model = "ode"
		population = 1000
		[disease]
		compartments = ["S", "I", "J"]
		transition = [
			{ from = "S", to = "I", rate = 1, by = "I" },
			{ from = "I", to = "J", rate = 1, by = "J" },
			{ from = "J", to = "S", rate = 1, by = "S" },
		]`)
	plantest.Equal(t, "the equilibrium", equations.Equilibrium(p, []float64{700, 200, 100}, 1), nil)
}
