package public_test

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

// With no transmission, these equations give I(t) = 800 exp(-gamma t).
const decay = "ode population=1000 init=I=800 beta=0 gamma=.5"

// On this ring, the infection takes the next node on either side at each step, and each case lasts one step.
const ring = "network graph=ws:n=7,k=2,p=0 beta=1 gamma=1 source=3"

func backend() model.Backend { return cpu.New(cpu.Options{Threads: 1}) }

func open(t *testing.T, keys string) model.Simulation {
	t.Helper()
	simulation, err := backend().Open(testkit.Plan(t, keys).Scenario)
	testkit.OK(t, err)
	t.Cleanup(func() { testkit.OK(t, simulation.Close()) })
	return simulation
}

func stateAt(t *testing.T, keys string, time float64) *model.State {
	t.Helper()
	simulation := open(t, keys)
	testkit.OK(t, simulation.Advance(t.Context(), time))
	state, err := simulation.State()
	testkit.OK(t, err)
	return state
}

func TestRunGivesTheResultOfTheWholeScenario(t *testing.T) {
	r, err := backend().Run(t.Context(), testkit.Plan(t, ring+" runs=3").Scenario)
	testkit.OK(t, err)
	if r.Runs != 3 || r.Time != 4 || !maps.Equal(r.Final, map[string]float64{"S": 0, "I": 0, "R": 7}) {
		t.Errorf("got %d runs of %v steps, which end with %v", r.Runs, r.Time, r.Final)
	}
}

type namedGPU struct{ engine.Backend }

func (namedGPU) Name() string { return "gpu" }

func TestScenariosThatCannotBeRunAreRefused(t *testing.T) {
	_, onGPU := public.Publish(namedGPU{public.Of(backend())}).Run(t.Context(), testkit.Plan(t, decay).Scenario)
	_, inBatches := backend().Open(testkit.Plan(t, "reedfrost population=9 p=.5").Scenario)
	_, unknown := backend().Open(&model.Scenario{Model: "nonesuch"})
	for want, err := range map[string]error{"ode does not run on gpu": onGPU, "no single run to step": inBatches, "nonesuch": unknown} {
		if !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSetChangesARateFromNowOn(t *testing.T) {
	simulation := open(t, decay)
	testkit.OK(t, simulation.Advance(t.Context(), 2))
	testkit.OK(t, simulation.Set("gamma", 0.1))
	testkit.OK(t, simulation.Advance(t.Context(), 3))
	want := 800 * math.Exp(-0.5*2-0.1*3)
	testkit.Near(t, "I", simulation.Counts()["I"], want, 1e-4)

	again, err := backend().Run(t.Context(), simulation.Scenario())
	testkit.OK(t, err)
	testkit.Near(t, "I when its scenario is run", again.Final["I"], want, 1e-4)
	if err := simulation.Set("delta", 1); !errors.Is(err, fault.ErrInput) {
		t.Errorf("an unknown parameter gives %v", err)
	}
}

func TestTheDigestIsThatOfARunOfTheSameLength(t *testing.T) {
	const keys = "lattice size=9 beta=.5 gamma=.1"
	simulation := open(t, keys)
	for _, steps := range []string{"2", "4"} {
		testkit.OK(t, simulation.Advance(t.Context(), 2))
		digest, err := simulation.Digest()
		testkit.OK(t, err)
		if want := testkit.Result(t, cpu.Reference(), testkit.Plan(t, keys+" steps="+steps)).Digest; digest != want {
			t.Errorf("after %s steps the digest is %s, and the reference has %s", steps, digest, want)
		}
	}
}

func TestRoundingDoesNotAddUp(t *testing.T) {
	for _, parts := range []int{3, 7, 10} {
		simulation := open(t, decay)
		for range parts {
			testkit.OK(t, simulation.Advance(t.Context(), 1/float64(parts)))
		}
		if simulation.Time() != 1 {
			t.Errorf("%d parts of 1 come to %v", parts, simulation.Time())
		}
	}
}

func TestImpossibleTimesAreRefused(t *testing.T) {
	for keys, times := range map[string][]float64{decay: {-1, math.NaN(), math.Inf(1), 1e9}, ring: {0.5}} {
		simulation := open(t, keys)
		testkit.OK(t, simulation.Advance(t.Context(), 1))
		for _, time := range times {
			if err := simulation.Advance(t.Context(), time); !errors.Is(err, fault.ErrInput) || simulation.Time() != 1 {
				t.Errorf("advancing by %v gives %v, at the time %v", time, err, simulation.Time())
			}
		}
	}
}

func TestAnInterruptedSimulationCanGoOn(t *testing.T) {
	simulation := open(t, ring)
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	if err := simulation.Advance(ctx, 2); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	testkit.OK(t, simulation.Advance(t.Context(), 2))
	if counts := simulation.Counts(); !maps.Equal(counts, map[string]float64{"S": 2, "I": 2, "R": 3}) {
		t.Errorf("at step 2 the counts are %v", counts)
	}
}

func TestAClosedSimulationRefusesWork(t *testing.T) {
	simulation := open(t, ring)
	testkit.OK(t, simulation.Close())
	_, stateErr := simulation.State()
	_, digestErr := simulation.Digest()
	for _, err := range []error{simulation.Advance(t.Context(), 1), simulation.Set("beta", 0), stateErr, digestErr} {
		if err == nil || err.Error() != "the simulation is closed" {
			t.Errorf("got %v", err)
		}
	}
}

func TestStatesOfIndividuals(t *testing.T) {
	const s, i, r = 0, 1, 2
	for keys, want := range map[string]model.State{
		ring: {Width: 7, Height: 1, Cells: []uint8{s, s, i, r, i, s, s}},
		"lattice size=4x3 boundary=closed beta=1 gamma=1 source=2,0": {Width: 4, Height: 3, Cells: []uint8{
			s, i, r, i,
			s, s, i, s,
			s, s, s, s,
		}},
	} {
		got := stateAt(t, keys, 1)
		if got.Width != want.Width || got.Height != want.Height || !slices.Equal(got.Cells, want.Cells) {
			t.Errorf("%s gives %v, want %v", keys, *got, want)
		}
	}
}

func TestStatesOfAmounts(t *testing.T) {
	cities := testkit.File(t, "cities.csv", "from,to,weight\na,b,1\n")
	for _, c := range []struct {
		keys          string
		width, height int
		susceptible   []float64
		infectious    []float64
	}{
		{keys: decay, width: 1, height: 1, susceptible: []float64{200}, infectious: []float64{800}},
		{
			keys:  "metapop population=200 beta=1 gamma=1 source=b init=I=30 graph=" + cities,
			width: 2, height: 1, susceptible: []float64{100, 70}, infectious: []float64{0, 30},
		},
		{
			keys:  "diffusion size=3x2 beta=1 gamma=1 diffusion=I=1 source=2,0",
			width: 3, height: 2, susceptible: []float64{1, 1, 0, 1, 1, 1}, infectious: []float64{0, 0, 1, 0, 0, 0},
		},
	} {
		got := stateAt(t, c.keys, 0)
		sameAmounts := slices.Equal(got.Amounts["S"], c.susceptible) && slices.Equal(got.Amounts["I"], c.infectious)
		if got.Width != c.width || got.Height != c.height || !sameAmounts {
			t.Errorf("%s gives %v", c.keys, *got)
		}
	}
}
