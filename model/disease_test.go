package model_test

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

// The expected transitions are those of the table in docs/scenarios.md, written as "from>to:rate[cause=infectiousness]".
func TestPresetsHaveTheDocumentedTransitions(t *testing.T) {
	const (
		direct   = "S>I:beta[I=1] "
		latent   = "S>E:beta[I=1] E>I:sigma "
		maternal = latent + "I>R:gamma M>S:delta E>M:mu I>M:mu R>M:mu "
	)
	documented := map[string]string{
		"si": direct, "sis": direct + "I>S:gamma", "sir": direct + "I>R:gamma",
		"sirs": direct + "I>R:gamma R>S:xi", "siri": direct + "I>R:gamma R>I:rho",
		"sei": latent, "seis": latent + "I>S:gamma", "seir": latent + "I>R:gamma", "seirs": latent + "I>R:gamma R>S:xi",
		"mseir": maternal, "mseirs": maternal + "R>S:xi",
		"seqijr": "S>E:beta[E=q][I=1][J=l][Q=epsilon] E>Q:u1 E>I:k Q>J:sigma I>J:u2 I>R:gamma1 J>R:gamma2 I>D:delta J>D:delta",
		"sars":   "S>L:beta[HD=r][HR=r][I=1] L>I:sigma I>HR:(1-d)*mu I>HD:d*mu HR>R:mu_r HD>D:mu_d",
	}
	if got := slices.Sorted(slices.Values(model.Presets())); !slices.Equal(got, slices.Sorted(maps.Keys(documented))) {
		t.Errorf("the presets are %q", got)
	}
	for name, transitions := range documented {
		d, err := model.ReadDisease(strings.ToUpper(name))
		testkit.OK(t, err)
		if got, want := transitionsOf(d), slices.Sorted(strings.FieldsSeq(transitions)); !slices.Equal(got, want) {
			t.Errorf("%s has %q, want %q", name, got, want)
		}
	}
}

func transitionsOf(d *model.Disease) (all []string) {
	for _, t := range d.Transitions {
		text := t.From + ">" + t.To + ":" + t.Rate
		for _, cause := range slices.Sorted(maps.Keys(t.By)) {
			text += fmt.Sprintf("[%s=%s]", cause, t.By[cause])
		}
		all = append(all, text)
	}
	slices.Sort(all)
	return all
}

const wardFile = `version = 1
compartments = ["S", "I", "H"]
parameters = ["beta", "care"]
defaults = { care = 0.25 }
stationary = ["H"]
[[transition]]
from = "S"
to = "I"
rate = "beta"
by = { I = 1, H = "care" }
`

func TestADiseaseFileIsReadWholeAndNamedAfterItself(t *testing.T) {
	got, err := model.ReadDisease(testkit.File(t, "ward.toml", wardFile))
	testkit.OK(t, err)
	want := &model.Disease{
		Name: "ward", Compartments: []string{"S", "I", "H"}, Parameters: []string{"beta", "care"},
		Defaults: map[string]float64{"care": 0.25}, Stationary: []string{"H"},
		Transitions: []model.Transition{{From: "S", To: "I", Rate: "beta", By: map[string]string{"I": "1", "H": "care"}}},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestMistakesInADiseaseNameTheirLineAndField(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{`["S", "I", "H"]`, `["S"]`, ":2: compartments: there must be 2 to 256"},
		{`["S", "I", "H"]`, `["S", "I", "I"]`, ":2: compartments: I stands twice"},
		{`["S", "I", "H"]`, `["S", "I", "cases"]`, ":2: compartments: the name cases is reserved"},
		{`["S", "I", "H"]`, `["S", "I", "2H"]`, `:2: compartments: "2H" is not a name`},
		{`["beta", "care"]`, `["beta", "care", "time"]`, ":3: parameters: the name time is reserved"},
		{`["beta", "care"]`, `["beta", "care", "xi"]`, ":3: parameters: no transition uses xi"},
		{`["beta", "care"]`, `{ beta = 1 }`, ":3: parameters: expected a list of names"},
		{`care = 0.25`, `cure = 0.25`, `:4: defaults: the disease has no parameter "cure"`},
		{`["H"]`, `["D"]`, `:5: stationary: the disease has no compartment "D"`},
		{`from = "S"`, `from = "X"`, `:7: from: the disease has no compartment "X"`},
		{`to = "I"`, `to = "S"`, ":8: to: the transition leads from S to itself"},
		{`rate = "beta"`, `rate = "b"`, `:9: rate: the disease has no parameter "b"`},
		{`H = "care"`, `X = "care"`, `:10: by: the disease has no compartment "X"`},
		{`H = "care"`, `H = "w"`, `:10: by: the disease has no parameter "w"`},
	} {
		_, err := model.ReadDisease(testkit.File(t, "ward.toml", strings.Replace(wardFile, c.from, c.to, 1)))
		expectInputError(t, err, c.want)
	}
	_, err := model.ReadDisease("sirz")
	expectInputError(t, err, "neither a preset nor a file")
}

// If an edited preset were written by its name, the result's scenario would repeat another run.
func TestOnlyAnUnchangedPresetIsWrittenByName(t *testing.T) {
	s, err := withFlags("ode", "disease=sir")
	testkit.OK(t, err)
	if !strings.Contains(s.TOML(), `disease = "sir"`) {
		t.Errorf("got\n%s", s.TOML())
	}
	s.Disease.Transitions[1].Rate = "2*gamma"
	clone, err := s.Clone()
	testkit.OK(t, err)
	if got := clone.Disease.Transitions[1].Rate; got != "2*gamma" {
		t.Errorf("the rate of recovery became %s", got)
	}
}
