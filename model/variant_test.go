package model_test

import (
	"testing"

	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

const policiesFile = `version = 1
model = "network"
beta = 0.5
set = { rho = 0.1 }
init = { I = 2, R = 3 }
steps = 9
[[variant]]
name = "masks"
beta = 0.25
init = { I = 1 }
[[variant]]
name = "tracing"
quarantine = "traced"
`

func readFile(t *testing.T, content string) *model.Scenario {
	s, err := model.ReadScenario(testkit.File(t, "s.toml", content))
	testkit.OK(t, err)
	return s
}

func TestAVariantOverridesOnlyItsOwnKeys(t *testing.T) {
	s := readFile(t, policiesFile)
	masks, err := s.Variant("masks")
	testkit.OK(t, err)
	expectFields(t, masks, &model.Scenario{
		Model: "network", Parameters: map[string]float64{"beta": 0.25, "rho": 0.1}, Init: map[string]model.Amount{"I": "1"}, Steps: new(9),
	})
	tracing, err := s.Variant("tracing")
	testkit.OK(t, err)
	expectFields(t, tracing, &model.Scenario{
		Model: "network", Parameters: map[string]float64{"beta": 0.5, "rho": 0.1}, Init: map[string]model.Amount{"I": "2", "R": "3"}, Steps: new(9),
		Quarantine: "traced",
	})
	roundTrip(t, s)

	_, err = s.Variant("mask")
	expectInputError(t, err, "did you mean masks?")
	_, err = model.ReadScenario(testkit.File(t, "s.toml", policiesFile+"[[variant]]\nname = 'masks'\n"))
	expectInputError(t, err, "each variant needs a name of its own")
}

func TestWithoutRemovesOneKeyFromACopy(t *testing.T) {
	const all = "beta=.5 set.rho=.1 init.I=2 init.R=3 steps=9"
	for key, rest := range map[string]string{
		"steps":    "beta=.5 set.rho=.1 init.I=2 init.R=3",
		"set.beta": "set.rho=.1 init.I=2 init.R=3 steps=9",
		"set.rho":  "beta=.5 init.I=2 init.R=3 steps=9",
		"init.R":   "beta=.5 set.rho=.1 init.I=2 steps=9",
		"init":     "beta=.5 set.rho=.1 steps=9",
		"seed":     all,
	} {
		s, err := withFlags("lattice", all)
		testkit.OK(t, err)
		before := s.TOML()
		want, err := withFlags("lattice", rest)
		testkit.OK(t, err)
		got, err := s.Without(key)
		testkit.OK(t, err)
		expectFields(t, got, want)
		if s.TOML() != before {
			t.Errorf("removing %s changed the original", key)
		}
	}
}
