package plan_test

import (
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/testkit"
)

const twoCities = "metapop graph=complete:n=2 population=1000 "

func TestTheDefaultStepFollowsTheFastestRate(t *testing.T) {
	for keys, want := range map[string]float64{
		"beta=.1 gamma=.125":                                            1,
		"beta=.23 gamma=.25":                                            0.5,
		"beta=.251 gamma=.1":                                            0.25,
		"beta=.1 gamma=.1 travel-share=.9":                              0.125,
		"beta=.001 gamma=.1 incidence=density":                          0.25, // 500 people a city
		"disease=sars set=beta=.1,sigma=.1,mu=.25,d=.3,mu_r=.1,mu_d=.1": 0.5,
		"beta=.23 gamma=.25 exits=exponential":                          0.5,
	} {
		if s := testkit.Plan(t, twoCities+keys).Scenario; s.Dt != want || (s.Exits == "linear") == strings.Contains(keys, "exits") {
			t.Errorf("%s: a step of %v with %s exits, want %v", keys, s.Dt, s.Exits, want)
		}
	}
	scheduled := testkit.Scenario(t, "model = 'metapop'\ngraph = 'complete:n=2'\npopulation = 1000\nbeta = 0.1\ngamma = 0.1\nchange = [{ time = 9, beta = 2 }]")
	testkit.Near(t, "the step for a later rate", scheduled.Scenario.Dt, 1.0/16, 0)
}

func TestExponentialExitsSayWhatTheyDoToR0(t *testing.T) {
	for keys, want := range map[string]string{"dt=1": "R0 is in effect 1.04, not 0.92", "dt=.1": "", "dt=1 exits=linear": ""} {
		notes := strings.Join(testkit.Plan(t, twoCities+"beta=.23 gamma=.25 "+keys).Notes, "; ")
		if !strings.Contains(notes, want) || want == "" && notes != "" {
			t.Errorf("%s: the notes are %q", keys, notes)
		}
	}
}

func TestStepsThatCannotBeTakenAreRefused(t *testing.T) {
	for keys, want := range map[string]string{
		"gamma=1.5 dt=1 exits=linear":             "--dt: with linear exits, the probabilities of leaving I",
		"gamma=1e8":                               "--dt: missing: people leave I",
		"gamma=1 exits=linear deterministic=true": "--exits: the equations have no steps",
	} {
		if _, err := models.Parse(twoCities + "beta=1 " + keys); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v", keys, err)
		}
	}
}
