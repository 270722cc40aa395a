package model_test

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

func TestVersion1OpensWhole(t *testing.T) {
	s, err := model.ReadScenario("testdata/scenario-v1.toml")
	testkit.OK(t, err)
	want := &model.Scenario{
		Model: "lattice", Description: `Fixture: "every" kind of value`, Width: 48, Height: 20, Neighborhood: model.Moore, Boundary: model.Closed,
		Parameters: map[string]float64{"beta": 0.4, "sigma": 0.5, "gamma": 0.3, "h": 0.2},
		Init:       map[string]model.Amount{"I": "3", "R": "10%"}, Sources: []string{"1,2", "3,4"},
		Steps: new(30), Every: 2, Seed: new(int64(0)), Runs: 3, Confidence: 0.9, Major: "5%",
		Changes: []model.Change{{Time: 10, Parameters: map[string]float64{"beta": 0.1}}},
		Paints:  []model.Paint{{Time: 5, Compartment: "R", At: []string{"0,10", "47,10"}, Radius: 1}},
		Disease: &model.Disease{
			Name: "ward", Compartments: []string{"S", "E", "I", "H", "R"}, Parameters: []string{"beta", "sigma", "gamma", "h", "care"},
			Defaults: map[string]float64{"care": 0.25}, Stationary: []string{"H"},
			Transitions: []model.Transition{
				{From: "S", To: "E", Rate: "beta", By: map[string]string{"I": "1", "H": "care"}}, {From: "E", To: "I", Rate: "sigma"},
				{From: "I", To: "H", Rate: "h*gamma"}, {From: "I", To: "R", Rate: "(1-h)*gamma"}, {From: "H", To: "R", Rate: "0.1"},
			},
		},
	}
	if s.TOML() != want.TOML() || !reflect.DeepEqual(s.Disease, want.Disease) {
		t.Errorf("got\n%s\nwant\n%s", s.TOML(), want.TOML())
	}
	roundTrip(t, s)
}

// roundTrip checks that a scenario survives being written as TOML and as JSON.
func roundTrip(t *testing.T, s *model.Scenario) {
	fromTOML, err := model.ReadScenario(testkit.File(t, "again.toml", s.TOML()))
	testkit.OK(t, err)
	content, err := json.Marshal(s)
	testkit.OK(t, err)
	var fromJSON model.Scenario
	testkit.OK(t, json.Unmarshal(content, &fromJSON))
	if fromTOML.TOML() != s.TOML() || fromJSON.TOML() != s.TOML() {
		t.Errorf("%s\nbecame\n%s\nand\n%s", s.TOML(), fromTOML.TOML(), fromJSON.TOML())
	}
}

func TestMistakesNameTheirLine(t *testing.T) {
	const head = "version = 1\nmodel = \"lattice\"\n"
	const disease = head + "[disease]\ncompartments = [\"S\", \"I\"]\nparameters = [\"b\"]\n[[disease.transition]]\nfrom = \"S\"\n"
	for content, want := range map[string]string{
		"model = \"gh\"":                                             "states no version",
		"version = 2\nmodel = \"gh\"":                                "s.toml:1: version: this epigpu reads version 1, not 2",
		head + "neighbourhood = \"moore\"":                           "s.toml:3: neighbourhood: unknown key for lattice; did you mean neighborhood?",
		head + "\nsoup = true":                                       "s.toml:4: soup: lattice would ignore this key",
		head + "beta = nan":                                          "s.toml:3: beta: \"nan\" is not a finite number",
		head + "gamma = 0.1\nbeta = 1.5":                             "s.toml:4: beta: beta, for S -> I, is 1.5",
		head + "beta = 0.1\nbeta = 0.2":                              "s.toml:4: not valid TOML",
		head + "beta = 0.1\nset = { beta = 0.2 }":                    "already given",
		head + "beta = 1\ngamma = 1\n[[change]]\ntime = 3\nbta = 1":  "s.toml:5: change: the disease sir has no parameter bta; did you mean beta?",
		head + "beta = 1\ngamma = 1\n[[change]]\ntime = 3\nbeta = 2": "s.toml:5: change: beta, for S -> I, is 2",
		disease + "to = \"J\"\nrate = \"b\"\nby = [\"I\"]":           "s.toml:8: to: the disease has no compartment \"J\"",
		disease + "to = \"I\"\nrate = \"b**2\"\nby = [\"I\"]":        "s.toml:9: rate: \"b**2\" is not arithmetic",
		disease + "to = \"I\"\nrate = \"b\"":                         "no transition is an infection",
	} {
		s, err := model.ReadScenario(testkit.File(t, "s.toml", content))
		if err == nil {
			_, err = models.Plan(s)
		}
		if !errors.Is(err, model.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestFieldsSetInGoAreChecked(t *testing.T) {
	for _, s := range []*model.Scenario{
		nil, {}, {Model: "gh", Width: -3, Height: 4}, {Model: "gh", Boundary: "open"}, {Model: "gh", Parameters: map[string]float64{"beta": 1}},
		{Model: "lattice", Disease: &model.Disease{}},
	} {
		if _, err := models.Plan(s); !errors.Is(err, model.ErrInput) {
			t.Errorf("%+v: got %v", s, err)
		}
	}
}

func FuzzScenario(f *testing.F) {
	examples, _ := filepath.Glob("../examples/*.toml")
	for _, path := range examples {
		content, err := os.ReadFile(path)
		testkit.OK(f, err)
		f.Add(string(content))
	}
	fixture, err := model.ReadScenario("testdata/scenario-v1.toml")
	testkit.OK(f, err)
	asJSON, _ := json.Marshal(fixture)
	f.Add(fixture.TOML())
	f.Add(string(asJSON))
	f.Fuzz(func(t *testing.T, content string) {
		s, err := model.ReadScenario(testkit.File(t, "s.toml", content))
		if err == nil && s.Load == "" && s.Graph == "" {
			roundTrip(t, s)
			_, err = models.Plan(s)
		}
		if err != nil && !errors.Is(err, model.ErrInput) {
			t.Errorf("%v is not marked as bad input", err)
		}
	})
}
