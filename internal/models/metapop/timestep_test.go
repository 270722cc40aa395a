package metapop_test

import (
	"math"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/models/metapop"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
	"github.com/epigpu/epigpu/model"
)

const twoCities = "metapop graph=complete:n=2 population=1000 "

func TestTheDefaultStepFollowsTheFastestRate(t *testing.T) {
	for keys, want := range map[string]float64{
		"beta=.1 gamma=.125":                                            1,
		"beta=.23 gamma=.25":                                            0.5,
		"beta=.251 gamma=.1":                                            0.25,
		"beta=.1 gamma=.1 travel-share=.9":                              0.125,
		"beta=.001 gamma=.1 incidence=density":                          0.25, // A city has 500 people.
		"disease=sars set=beta=.1,sigma=.1,mu=.25,d=.3,mu_r=.1,mu_d=.1": 0.5,
		"beta=.23 gamma=.25 exits=exponential":                          0.5,
	} {
		p := plantest.Plan(t, twoCities+keys)
		plantest.Equal(t, keys, p.Scenario.Dt, want)
		plantest.Equal(t, keys+" has linear exits", metapop.Of(p).Linear, !strings.Contains(keys, "exponential"))
	}
	scheduled := plantest.Scenario(t, "model = 'metapop'\ngraph = 'complete:n=2'\npopulation = 1000\nbeta = 0.1\ngamma = 0.1\nchange = [{ time = 9, beta = 2 }]")
	plantest.Near(t, "the step for a later rate", scheduled.Scenario.Dt, 1.0/16, 0)
}

func TestTheProbabilityOfAnExit(t *testing.T) {
	linear := metapop.Of(plantest.Plan(t, twoCities+"beta=.1 gamma=.1"))
	plantest.Equal(t, "a linear exit", linear.ExitProbability(0.5, 0.25), 0.125)
	// A time step that is given alone means exponential exits.
	exponential := metapop.Of(plantest.Plan(t, twoCities+"beta=.1 gamma=.1 dt=1"))
	plantest.Near(t, "an exponential exit in a half-life", exponential.ExitProbability(2, math.Ln2/2), 0.5, 1e-15)
}

func TestNotesSayWhatTheStepDoes(t *testing.T) {
	busy := "graph=" + plantest.File(t, "traffic.txt", "0 1 2500\n")
	// Exponential exits make R0 beta dt / (1 - exp(-gamma dt)). That is 2% too high from gamma dt = 0.04 on.
	for keys, want := range map[string]string{
		"dt=1":                               "R0 is in effect 1.04, not 0.92",
		"dt=.17":                             "R0 is in effect 0.9397, not 0.92", // That is 0.0391 / 0.04161.
		"dt=.15":                             "",
		"dt=1 exits=linear":                  "",
		"dt=1 incidence=density beta=.00046": "R0 is in effect 1.04, not 0.92",
		"gamma=4":                            "",
		"gamma=5":                            "the time step is 1/64, as people leave I at the rate 5",
		"beta=5":                             "the time step is 1/64, as a case in I infects at the rate 5",
		busy:                                 "the time step is 1/64, as people travel from 0 at the rate 5",
	} {
		notes := strings.Join(plantest.Plan(t, twoCities+"beta=.23 gamma=.25 "+keys).Notes, "; ")
		if !strings.Contains(notes, want) || want == "" && notes != "" {
			t.Errorf("%s: the notes are %q, want %q", keys, notes, want)
		}
	}
}

func TestStepsThatCannotBeTakenAreRefused(t *testing.T) {
	plantest.Refused(t, twoCities+"beta=1", map[string]string{
		"gamma=1.5 dt=1 exits=linear":             "--dt: with linear exits, the probabilities of leaving I",
		"gamma=1e8":                               "--dt: missing: people leave I",
		"gamma=1 dt=2 travel-share=.75":           "in one step 1.5 times the people of 0 would leave it",
		"gamma=1 exits=linear deterministic=true": "--exits: the equations have no steps",
		"gamma=1 dt=1 deterministic=true":         "--dt: the equations choose their own steps",
	})
}

func TestAFlagCanAskForTheEquationsOfAStochasticResult(t *testing.T) {
	const recorded = "version = 1\nmodel = 'metapop'\ngraph = 'complete:n=2'\npopulation = 1000\nbeta = 1\ngamma = 1\ndt = 0.5\nexits = 'linear'\n"
	s, err := model.ReadScenario(plantest.File(t, "scenario.toml", recorded))
	plantest.OK(t, err)
	plantest.OK(t, s.Set("deterministic", "true"))
	p, err := models.Plan(s)
	plantest.OK(t, err)
	plantest.Equal(t, "the time step", p.Scenario.Dt, 0)
	plantest.Equal(t, "the notes", len(p.Notes), 1)
}

func TestTheFirstReleaseHadExponentialExitsInStepsOfOne(t *testing.T) {
	s := plantest.Plan(t, twoCities+"beta=1 gamma=1").Scenario
	s.Dt = 0
	s.Exits = ""
	s.Rules = model.FirstRules
	p, err := models.Plan(s)
	plantest.OK(t, err)
	plantest.Equal(t, "the time step", p.Continuous.TimeStep, 1)
	plantest.Equal(t, "linear exits", metapop.Of(p).Linear, false)
}
