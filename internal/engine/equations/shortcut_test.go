package equations

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// cycle makes the plan of S, E, I and R with some rates from each to the next, which is all that the equations read of one.
func cycle(rates [4]float64) *plan.Plan {
	p := &plan.Plan{Scenario: &model.Scenario{Model: "ode", Population: 1000}, Rule: plan.DefaultRule{}}
	p.Scenario.Disease, _ = model.ReadDisease("seirs")
	p.Scenario.Parameters = map[string]float64{"beta": rates[0], "sigma": rates[1], "gamma": rates[2], "xi": rates[3]}
	if err := p.PlanDisease(); err != nil {
		panic(err)
	}
	return p
}

func TestSkippingTheLastDecayChangesNoEquilibrium(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	never := func([]float64, []float64, float64, float64) bool { return false }
	skips := 0
	counted := func(counts, derivative []float64, slowest, timeLeft float64) bool {
		skipped := skipDecay(counts, derivative, slowest, timeLeft)
		if skipped {
			skips++
		}
		return skipped
	}
	for trial := range 60 {
		var rates [4]float64
		for i := range rates {
			rates[i] = math.Pow(10, -2*random.Float64())
		}
		if trial%3 != 0 {
			rates[3] = 0
		}
		// So few cases are too few to move the other counts, and yet may grow into an epidemic.
		cases := math.Pow(10, -40*random.Float64())
		start := []float64{900, 0, cases, 100}
		p := cycle(rates)
		got, want := searchEquilibrium(p, start, 1, counted), searchEquilibrium(p, start, 1, never)
		if len(got) != len(want) {
			t.Fatalf("with the rates %v from %v: got %v, want %v", rates, start, got, want)
		}
		for c := range want {
			if math.Abs(got[c]-want[c]) > 1e-12*want[c] {
				t.Errorf("with the rates %v from %v: got %v, want %v", rates, start, got, want)
			}
		}
	}
	if skips < 20 {
		t.Errorf("only %d searches took the shortcut", skips)
	}
}
