package plan_test

import (
	"math"
	"testing"

	"github.com/epigpu/epigpu/model"
)

func TestR0AgainstClosedForms(t *testing.T) {
	ages := []string{"Sk Ik 1 Ik", "Sk Ik .1 Ia", "Sa Ia .1 Ik", "Sa Ia .1 Ia", "Ik R .2", "Ia R .2"}
	// With a fifth of the people in Sk, the next-generation matrix is [1 .1; .4 .4].
	ofAges := (1.4 + math.Sqrt(0.52)) / 2
	vector := []string{"S I .45 Im", "Sm Im .45 I", "I R .2", "Im Sm .1"}
	// That of a vector-borne disease has only the two entries off its diagonal.
	ofVector := math.Sqrt(0.45 * 0.25 / 0.1 * 0.45 * 0.75 / 0.2)
	leaky := []string{"S I .6 I", "V I .15 I", "I R .2"}
	tuberculosis := []string{"S Fast .9 I", "Fast I .1", "Fast Slow .4", "Slow I .01", "Slow Out .03", "Slow Fast .5 I", "I Out .2"}
	for name, c := range map[string]struct {
		keys        string
		transitions []string
		want        float64
	}{
		"sir":                       {"init=I=10,R=500", []string{"S I .6 I", "I R .2"}, 3},
		"deaths while latent":       {"", []string{"S E .6 I", "E I .3", "E D .1", "I R .2"}, 0.75 * 3},
		"two infectious stages":     {"", []string{"S I .6 I J=.5", "I J .2", "J R .1"}, 3 + 3},
		"no transmission":           {"", []string{"S I 0 I", "I R 0"}, 0},
		"ages":                      {"init=Sa=800,Ik=10", ages, ofAges},
		"ages that share an R":      {"init=Sa=400,R=500,Ik=0", ages, ofAges},
		"imports into two ages":     {"init=Sa=800,Ik=10", append(ages, "Sa Ia .01", "R Sa .1"), ofAges},
		"a vector":                  {"init=Sm=600,Im=150,R=100", vector, ofVector},
		"a vector, by density":      {"init=Sm=750 incidence=density", vector, 1000 * ofVector},
		"newborn hosts":             {"init=Sm=750,M=200", append(vector, "M S 1"), ofVector},
		"a leaky vaccine":           {"init=V=400,I=200", leaky, (0.6 + 0.15) / 2 / 0.2},
		"a vaccine that none have":  {"", leaky, 3},
		"nobody left to go by":      {"init=I=1000", leaky, (0.6 + 0.15) / 2 / 0.2},
		"people who are never near": {"init=V=400,X=200,I=0", append(leaky, "X Y 1"), (0.6 + 0.15) / 2 / 0.2},
		"latent reinfection":        {"init=Slow=100", tuberculosis, (0.2 + 0.8*0.25) * 0.9 / 0.2},
	} {
		p := planOf(t, equations+c.keys, disease(c.transitions...))
		near(t, name, []float64{p.R0(p.Mixing.Start, 1), p.R0(p.Mixing.Start, 4)}, c.want, 4*c.want)
	}
}

func TestOnlyTheSusceptibleCountTowardR(t *testing.T) {
	p := planOf(t, equations, disease("S L .6 I", "L I 1", "L I 9 I", "I R .2"))
	near(t, "among the latent", []float64{p.RAmong([]float64{50, 50, 0, 0}, 1)}, 1.5)
	near(t, "among nobody", []float64{planOf(t, mixed).RAmong([]float64{0, 0, 0}, 1)}, 0)
}

func TestAllSusceptibleKeepsEachKindOfHost(t *testing.T) {
	p := planOf(t, equations, disease("S I 1 Im", "Sm Im 1 I", "I R 1", "R Sm 0"))
	near(t, "S, I, Sm, Im and R", p.AllSusceptible([]float64{10, 1, 200, 30, 4}), 15, 0, 230, 0, 0)

	// Cases that could have come from S or from V go back in proportion, or in halves if both are empty.
	p = planOf(t, equations, disease("S I 1 I", "V I 1 I"))
	near(t, "in proportion", p.AllSusceptible([]float64{10, 8, 30}), 12, 0, 36)
	near(t, "in halves", p.AllSusceptible([]float64{0, 8, 0}), 4, 0, 4)
}

func TestThreshold(t *testing.T) {
	threshold := func(keys string) model.Threshold {
		return planOf(t, equations+keys).Threshold([]float64{250, 250, 500}, 2)
	}
	equal(t, "above 1", threshold(sir), model.Threshold{R0: new(4.0), HerdImmunity: new(0.75), RStart: new(1.0)})
	equal(t, "below 1", threshold("beta=.25 gamma=1"), model.Threshold{R0: new(0.5), HerdImmunity: new(0.0), RStart: new(0.125)})
	equal(t, "with no recovery", threshold("beta=.25 gamma=0"), model.Threshold{HerdImmunity: new(1.0)})
}
