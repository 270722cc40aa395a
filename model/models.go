package model

import (
	"maps"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/document"
)

// A Model describes a kind of simulation.
type Model struct {
	Name    string
	Summary string
	Example string // flags that make a good first run
	// Backends names those that can run the model, the plainest last.
	Backends []string

	keys []string
	// instead maps keys that the model does not take to those that a user may have meant.
	instead map[string]string
	// help has the placeholder and the help of keys that mean something of their own here.
	help map[string][2]string
	// readers has the keys that the model reads in a way of its own.
	readers map[string]func(*Scenario, *document.Node) error
	// parameters names those that have a key of their own in this model alone.
	parameters []string
	// lacksRules, if set, reports whether a stored scenario is from the first release, which did not record its rules.
	lacksRules func(*Scenario) bool
}

var allBackends, cpuBackends = []string{"gpu", "cpu", "reference"}, []string{"cpu", "reference"}

var models = []Model{ghModel, latticeModel, reedFrostModel, networkModel, contactModel, mixedModel, odeModel, diffusionModel, metapopModel}

// withRates adds the help that all models in continuous time share.
func withRates(help map[string][2]string) map[string][2]string {
	shared := map[string][2]string{
		"beta": {"RATE", "rate of transmission"}, "sigma": {"RATE", "rate at which a latent case turns infectious"},
		"gamma": {"RATE", "rate of recovery"}, "xi": {"RATE", "rate of losing immunity"},
		"every": {"T", "time between samples (default 1/1000 of the length)"},
	}
	maps.Copy(shared, help)
	return shared
}

// Models describes all models.
func Models() []Model { return slices.Clone(models) }

// Describe returns the model of that name.
func Describe(name string) (Model, error) {
	var names []string
	for _, m := range models {
		if m.Name == name {
			return m, nil
		}
		names = append(names, m.Name)
	}
	return Model{}, fault.New("there is no model %q%s", name, fault.Suggest(name, names))
}

// Keys describes the keys that the model takes.
func (m Model) Keys() (keys []Key) {
	for _, k := range allKeys {
		if slices.Contains(m.keys, k.Name) {
			if own, has := m.help[k.Name]; has {
				k.Value, k.Help = own[0], own[1]
			}
			keys = append(keys, k.Key)
		}
	}
	return keys
}

// find returns a key of the model, or explains why the key given at where is not one.
func (m Model) find(name, where string) (key, error) {
	if slices.Contains(m.keys, name) {
		k := allKeys[slices.IndexFunc(allKeys, func(k key) bool { return k.Name == name })]
		if read, own := m.readers[name]; own {
			k.read = read
		}
		return k, nil
	}
	noun, dashes := "key", ""
	if strings.HasPrefix(where, "--") {
		noun, dashes = "flag", "--"
	}
	message := "unknown " + noun + " for " + m.Name
	var takers []string
	for _, other := range models {
		if slices.Contains(other.keys, name) {
			takers = append(takers, other.Name)
		}
	}
	if len(takers) > 0 {
		message = m.Name + " would ignore this " + noun + ", which is for " + strings.Join(takers, ", ")
	}
	near := m.instead[name]
	if near == "" {
		near = fault.Nearest(name, m.keys)
	}
	switch {
	case near != "":
		message += "; did you mean " + dashes + near + "?"
	case len(takers) == 0 && slices.Contains(m.keys, "set"):
		message += "; a parameter of the disease goes under " + dashes + "set"
	}
	return key{}, fault.At(where, "%s", message)
}
