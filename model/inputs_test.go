package model_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

// smallScenario returns a valid scenario of any model, which gives a value to each of these keys that the model takes.
func smallScenario(t *testing.T, m model.Model) *model.Scenario {
	values := map[string]string{
		"beta": "0.3", "gamma": "0.2", "p": "0.1", "size": "8", "population": "1000", "graph": "complete:n=5", "diffusion": "I=1",
	}
	if m.Name == "gh" {
		delete(values, "graph") // It takes a size or a graph, and not both.
	}
	s := &model.Scenario{Model: m.Name}
	for _, key := range m.Keys() {
		if value, has := values[key.Name]; has {
			testkit.OK(t, s.Set(key.Name, value))
		}
	}
	_, err := models.Plan(s)
	testkit.OK(t, err)
	return s
}

// Checkpoints hash the input files, and outputs must not overwrite them, so an undeclared input would go unguarded.
// A key is known to read a file if, given the path of one that is missing, it fails for that reason.
func TestExactlyTheKeysThatReadFilesDeclareIt(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing.csv")
	for _, m := range model.Models() {
		for _, key := range m.Keys() {
			s := smallScenario(t, m)
			if key.Name == "graph" {
				s.Width, s.Height = 0, 0
			}
			err := s.Set(key.Name, missing)
			isListed := slices.Contains(inputsOf(s), missing)
			readsAtOnce := isMissingFile(err)
			if err == nil {
				_, err = models.Plan(s)
			}
			if key.Input != isMissingFile(err) {
				t.Errorf("%s --%s: Input is %v, and a missing file gives: %v", m.Name, key.Name, key.Input, err)
			}
			if want := key.Input && !readsAtOnce; isListed != want {
				t.Errorf("%s --%s: Inputs lists its file: %v, want %v", m.Name, key.Name, isListed, want)
			}
		}
	}
}

func isMissingFile(err error) bool {
	return err != nil && strings.Contains(err.Error(), "no such file")
}

func inputsOf(s *model.Scenario) (paths []string) {
	for _, path := range s.Inputs() {
		paths = append(paths, *path)
	}
	return paths
}

func TestInputsCanBeReplaced(t *testing.T) {
	s := &model.Scenario{Model: "metapop", Graph: "routes.csv", NodeTable: "cities.csv"}
	for _, path := range s.Inputs() {
		*path = "moved/" + *path
	}
	if s.Graph != "moved/routes.csv" || s.NodeTable != "moved/cities.csv" {
		t.Errorf("the paths are %s and %s", s.Graph, s.NodeTable)
	}
}

func TestGeneratorsAndUnsetKeysAreNotInputs(t *testing.T) {
	for _, s := range []*model.Scenario{{Model: "lattice"}, {Model: "network", Graph: "ba:n=100,m=2"}} {
		if paths := inputsOf(s); paths != nil {
			t.Errorf("%s has the inputs %q", s.Model, paths)
		}
	}
}

func TestPathsInAFileAreRelativeToItsFolder(t *testing.T) {
	absolute := filepath.Join(t.TempDir(), "cities.csv")
	path := testkit.File(t, "s.toml", "version = 1\nmodel = 'metapop'\ngraph = 'data/routes.csv'\nnode-table = '"+absolute+"'\n"+
		"[[variant]]\nname = 'other'\nnode-table = 'towns.csv'\ngraph = 'cities:n=9'\n")
	folder := filepath.Dir(path)
	s, err := model.ReadScenario(path)
	testkit.OK(t, err)
	if got, want := inputsOf(s), []string{filepath.Join(folder, "data", "routes.csv"), absolute}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	other, err := s.Variant("other")
	testkit.OK(t, err)
	if got, want := inputsOf(other), []string{filepath.Join(folder, "towns.csv")}; !slices.Equal(got, want) {
		t.Errorf("the variant has %q, want %q", got, want)
	}
	// A flag is relative to the working folder, even when it overrides a key of the file.
	testkit.OK(t, s.Set("graph", "here.csv"))
	if s.Graph != "here.csv" {
		t.Errorf("the flag became %s", s.Graph)
	}
}
