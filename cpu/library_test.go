package cpu_test

import (
	"errors"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

func open(t *testing.T, keys string) model.Simulation {
	simulation, err := cputest.Tuned.Open(testkit.Plan(t, keys).Scenario)
	testkit.OK(t, err)
	t.Cleanup(func() { testkit.OK(t, simulation.Close()) })
	return simulation
}

func TestFractionsOfAStepAddUpToIt(t *testing.T) {
	const keys = "metapop graph=cities:n=3 init=I=500 beta=.5 gamma=.25 dt=1"
	for _, parts := range []int{3, 7, 49, 3000} {
		whole, divided := open(t, keys), open(t, keys)
		for step := 1.0; step <= 20; step++ {
			testkit.OK(t, whole.Advance(t.Context(), 1))
			for range parts {
				testkit.OK(t, divided.Advance(t.Context(), 1/float64(parts)))
			}
			if divided.Time() != step || divided.Counts()["I"] != whole.Counts()["I"] {
				t.Fatalf("%d parts a step came to the time %v with %v, and not %v with %v", parts, divided.Time(), divided.Counts(), step, whole.Counts())
			}
		}
	}
}

// Allocations stand in for time, which a test cannot measure.
func TestSetCostsTheSameHoweverOftenItWasCalled(t *testing.T) {
	for keys, span := range map[string]float64{
		"lattice size=4":                1,
		"ode population=100":            1,
		"metapop graph=cities:n=2 dt=1": 1e-4, // Many changes fall within one time step.
	} {
		simulation := open(t, keys+" beta=.3 gamma=.2 disease=sis")
		call := func() {
			testkit.OK(t, simulation.Set("beta", 0.3+simulation.Time()/1e4))
			testkit.OK(t, simulation.Advance(t.Context(), span))
		}
		early := testing.AllocsPerRun(20, call)
		for range 1000 {
			call()
		}
		if late := testing.AllocsPerRun(20, call); late > 2*early {
			t.Errorf("%s: a call allocates %v times at first, and %v times later", keys, early, late)
		}
		// AllocsPerRun makes one call more than it is asked for.
		if changes := len(simulation.Scenario().Changes); changes != 21+1000+21 {
			t.Errorf("%s: the scenario has %d changes", keys, changes)
		}
	}
}

func TestSetRefusesWhatAScenarioWould(t *testing.T) {
	for keys, value := range map[string]float64{
		"contact graph=complete:n=9 method=stepwise": 7,
		"metapop graph=cities:n=3":                   7,
		"diffusion size=5 diffusion=I=1":             700,
		"lattice size=5":                             1.5,
		"mixed population=9":                         -1,
		"ode population=9":                           math.Inf(1),
	} {
		simulation := open(t, keys+" beta=.2 gamma=.2")
		if err := simulation.Set("gamma", value); !errors.Is(err, model.ErrInput) {
			t.Errorf("%s took a gamma of %v: %v", keys, value, err)
		}
		testkit.OK(t, simulation.Advance(t.Context(), 2))
		if changes := simulation.Scenario().Changes; len(changes) > 0 {
			t.Errorf("%s kept %v", keys, changes)
		}
	}
}

func TestASteeredRunIsRepeatedByItsScenario(t *testing.T) {
	testkit.Seeded(t)
	const common = "disease = 'sirs'\nbeta = 0.5\ngamma = 0.3\nxi = 0.1\ninit = { I = '20%' }\nchange = [{ time = 2, beta = 0.2 }, { time = 5, xi = 0.4 }]\n"
	var scenarios []*model.Scenario
	for _, rest := range []string{
		"model = 'lattice'\nsize = 9", "model = 'network'\ngraph = 'ba:n=40,m=2'\nquarantine = 'traced'", "model = 'mixed'\npopulation = 200",
		"model = 'metapop'\ngraph = 'cities:n=3'\ndt = 1\nexits = 'linear'", "model = 'contact'\ngraph = 'ba:n=40,m=2'",
		"model = 'diffusion'\nsize = 4\ndiffusion = { I = 0.1 }\ndt = 0.5", "model = 'ode'\npopulation = 100",
	} {
		scenarios = append(scenarios, testkit.Scenario(t, common+rest).Scenario)
	}
	rapid.Check(t, func(r *rapid.T) {
		s := rapid.SampledFrom(scenarios).Draw(r, "scenario")
		simulation, err := cputest.Tuned.Open(s)
		testkit.OK(t, err)
		spans := []float64{0, 1, 2}
		if s.Time != nil {
			spans = []float64{0, 1.0 / 3, 0.25, 1}
		}
		for range rapid.IntRange(1, 15).Draw(r, "calls") {
			name := rapid.SampledFrom([]string{"beta", "gamma", "xi"}).Draw(r, "name")
			value := float64(rapid.IntRange(0, 9).Draw(r, "tenths")) / 10
			span := rapid.SampledFrom(spans).Draw(r, "span")
			testkit.OK(t, simulation.Set(name, value))
			testkit.OK(t, simulation.Advance(t.Context(), span))
		}
		digest, err := simulation.Digest()
		testkit.OK(t, err)
		again, err := cputest.Tuned.Run(t.Context(), simulation.Scenario())
		testkit.OK(t, errors.Join(err, simulation.Close()))
		if again.Digest != digest {
			r.Fatalf("this scenario ends otherwise:\n%s", simulation.Scenario().TOML())
		}
	})
}
