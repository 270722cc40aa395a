package metapop_test

import (
	"math"
	"testing"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
	"github.com/epigpu/epigpu/model"
)

func TestCitiesAreDescribedByRiskAndArrival(t *testing.T) {
	// On the path a-b-c-d, the cities share their people by traffic. The first link takes all of a's traffic, and so has the
	// effective length 1. The second takes half of b's, and has the length 1 + ln 2.
	p := plantest.Plan(t, "metapop population=600 beta=.1 gamma=.1 source=a", "graph="+plantest.File(t, "path.txt", "a b\nb c\nc d\n"))
	arrivals := []float64{0, 3, 3 * (2 + math.Ln2), math.NaN()}
	outbreaks := []int{10, 2, 1, 0}
	reached := []int{10, 8, 5, 0}
	totals := ensemble.New(ensemble.Schema{Nodes: 4})
	totals.Runs = 10
	for city := range totals.Node {
		for run := range reached[city] {
			totals.Node[city].AddCity(arrivals[city]*plan.FixedScale, run < outbreaks[city])
		}
	}
	var r model.Result
	p.Rule.Describe(p, totals, &r)

	plantest.Equal(t, "the city b", r.Cities[1], model.City{Node: "b", Label: "b", Population: 200, Reached: 0.8, ArrivalTime: new(3.0), Risk: 0.2, AtRisk: true})
	plantest.Equal(t, "c is at risk", r.Cities[2].AtRisk, false)
	plantest.Equal(t, "the city d", r.Cities[3], model.City{Node: "d", Label: "d", Population: 100})
	fit := r.Arrivals
	plantest.AllNear(t, "the intercept, slope and R2", []float64{fit.Intercept, fit.Slope, fit.R2}, []float64{0, 3, 1}, 1e-8)
}

func TestKeysOfANodeTableNeedOne(t *testing.T) {
	plantest.Refused(t, twoCities+"beta=.1 gamma=.1", map[string]string{"node-column=id": "there is no --node-table"})
}
