package contact_test

import (
	"math"
	"testing"

	"github.com/epigpu/epigpu/internal/models/contact"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

const sir = "contact beta=.5 gamma=.25 "

// onPath returns the keys of a plan on the path 0-1-2-3, whose edges have some weights.
func onPath(t *testing.T, first, second, third string) string {
	return sir + "graph=" + plantest.File(t, "path.txt", "0 1 "+first+"\n1 2 "+second+"\n2 3 "+third+"\n") + " "
}

func TestTheRatesOfMeeting(t *testing.T) {
	// The ends of the edges have the degrees 1 and 2, 2 and 2, and 2 and 1.
	byDegree := 3 / (2*math.Sqrt2 + 2)
	path := onPath(t, "1", "2", "6")
	for keys, edges := range map[string][3]float64{
		"":                               {1, 2, 6},
		"mean-weight=6":                  {2, 4, 12},
		"weights=shuffled":               {1, 2, 6},
		"weights=constant":               {1, 1, 1},
		"weights=constant mean-weight=3": {3, 3, 3},
		"weights=degree":                 {math.Sqrt2 * byDegree, 2 * byDegree, math.Sqrt2 * byDegree},
	} {
		p := plantest.Plan(t, path+keys)
		rule := contact.Of(p)
		for entry, edge := range []int{0, 0, 1, 1, 2, 2} {
			rate := rule.Scale
			if rule.Weights != nil {
				rate *= rule.Weights[entry]
			}
			plantest.Near(t, keys, rate, edges[edge], 1e-12)
		}
		// Each edge has meetings for two of the four nodes.
		matching, err := rule.Matching(p)
		plantest.OK(t, err)
		plantest.Near(t, keys+": the meetings of a node", matching.Contacts, (edges[0]+edges[1]+edges[2])/2, 1e-12)
	}
}

func TestBothEndsOfAnEdgeShareItsNumber(t *testing.T) {
	// The edges are 0-1, 0-2, 0-3, 1-2, 1-3 and 2-3.
	for _, keys := range []string{"weights=exponential", "method=stepwise"} {
		rule := contact.Of(plantest.Plan(t, sir+"graph=complete:n=4 "+keys))
		plantest.Equal(t, keys, rule.EdgeOf, []uint32{0, 1, 2, 0, 3, 4, 1, 3, 5, 2, 4, 5})
	}
}

func TestWeightsThatCannotBeUsedAreRefused(t *testing.T) {
	plantest.Refused(t, "", map[string]string{
		sir + "graph=complete:n=4 weights=file":    "weights",
		onPath(t, "0", "0", "0") + "mean-weight=1": "the weights are all 0",
		onPath(t, "1", "1", "1e13"):                "the mean rate of meeting is past the limit",
		onPath(t, "1", "-1", "1"):                  "negative",
	})
}

func TestSojournTimes(t *testing.T) {
	const seir = sir + "graph=complete:n=4 disease=seir sigma=1 "
	for text, want := range map[string]contact.Sojourn{
		"exponential":        {},
		"Fixed":              {Distribution: contact.Fixed},
		"gamma:shape=3":      {Distribution: contact.Gamma, Shape: 3},
		"weibull:shape=1/10": {Distribution: contact.Weibull, Shape: 0.1},
		"log-normal:sigma=5": {Distribution: contact.Lognormal, Shape: 5},
	} {
		plantest.Equal(t, text, contact.Of(plantest.Plan(t, seir+"duration=I="+text)).Sojourns, []contact.Sojourn{{}, {}, want, {}})
	}
	plantest.Refused(t, seir, map[string]string{
		"duration=Q=fixed":             `there is no compartment "Q"`,
		"duration=S=fixed":             "nobody leaves S",
		"duration=I=gama":              "gamma",
		"duration=I=fixed:shape=1":     "takes no values",
		"duration=I=gamma":             "expected gamma:shape=X",
		"duration=I=gamma:sigma=1":     "expected gamma:shape=X",
		"duration=I=gamma:shape=.09":   "from 0.1 to 10000",
		"duration=I=lognormal:sigma=6": "from 0 to 5",
	})
}

func TestBetaIsAProbabilityAndGammaARate(t *testing.T) {
	p := plantest.Plan(t, sir+"graph=complete:n=4 beta=.1 gamma=3")
	sliders := p.Rule.Sliders(p, 0)
	plantest.Equal(t, "the tops of the sliders", []float64{sliders[0].Most, sliders[1].Most}, []float64{1, 12})
	_, err := plantest.Changed(t, p, 1, "beta", 1).WithChange(2, "beta", 1.01)
	plantest.Fails(t, "a beta above 1", err, "at most 1")
}

func TestTheStepwiseScheme(t *testing.T) {
	const stepwise = sir + "graph=grid:side=20 method=stepwise "
	p := plantest.Plan(t, stepwise)
	plantest.Equal(t, "the default time step, 1/gamma", contact.Of(p).TimeStep, 4)
	plantest.Equal(t, "the time between samples of 400 people", p.SampleTime(1), 3*4)
	plantest.Equal(t, "a given time step", contact.Of(plantest.Plan(t, stepwise+"disease=sis dt=.5")).TimeStep, 0.5)
	_, err := p.WithChange(1, "gamma", 2)
	plantest.Fails(t, "a later gamma", err, "gamma is a probability")

	plantest.Refused(t, stepwise, map[string]string{
		"disease=seir sigma=1": "for sis and sir",
		"disease=sirs xi=1":    "for sis and sir",
		"weights=constant":     "--weights: the stepwise scheme ignores weights",
		"mean-weight=2":        "--mean-weight: the stepwise scheme ignores weights",
		"duration=I=fixed":     "the stepwise scheme has no",
		"gamma=0":              "--dt: missing",
		"gamma=2":              "gamma is a probability",
	})
	plantest.Refused(t, sir+"graph=complete:n=4", map[string]string{"dt=1": "only the stepwise method"})
}
