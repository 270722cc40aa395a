package model_test

import (
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

func TestOriginNamesTheLineOrTheFlag(t *testing.T) {
	s := readFile(t, policiesFile)
	testkit.OK(t, s.Set("steps", "20"))
	masks, err := s.Variant("masks")
	testkit.OK(t, err)
	for key, want := range map[string]string{
		"set.rho":   "s.toml:4",
		"init":      "s.toml:10", // The variant overrides line 5.
		"steps":     "--steps",   // The flag overrides line 6.
		"set.gamma": "--gamma",
		"set.mu":    "--set mu",
		"seed":      "--seed",
	} {
		if got := masks.Origin(key); !strings.Contains(got, want) {
			t.Errorf("%s is from %s, want %s", key, got, want)
		}
	}
}

// The first release recorded neither exits nor rules, and its results and saved windows must keep their digests.
func TestOnlyStoredWorkOfTheFirstReleaseGetsItsRules(t *testing.T) {
	const saved = "# epigpu run on this file gives the digest 0123456789abcdef\n"
	result := func(keys string) string { return `{"digest": "0", "scenario": {"version": 1, ` + keys + `}}` }
	for content, want := range map[string]int{
		result(`"model": "metapop"`):                    model.FirstRules,
		result(`"model": "metapop", "exits": "linear"`): 0,
		result(`"model": "metapop", "rules": 2`):        model.PresentRules,
		result(`"model": "mixed"`):                      0,
		saved + "version = 1\nmodel = 'metapop'":        model.FirstRules,
		"version = 1\nmodel = 'metapop'":                0,
	} {
		if got := readFile(t, content).Rules; got != want {
			t.Errorf("%s\nhas the rules %d, want %d", content, got, want)
		}
	}
}
