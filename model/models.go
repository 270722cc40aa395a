package model

import (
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
	// Backends names the back ends that can run the model. The reference comes last.
	Backends []string

	// keys names the entries of allKeys that the model takes.
	keys []string
	// instead maps keys that the model does not take to those that a user may have meant.
	instead map[string]string
	// help describes the keys that mean something different in this model.
	help map[string]keyHelp
	// readers has the keys that the model reads in a way of its own.
	readers map[string]func(*Scenario, *document.Node) error
	// parameters names the parameters that have a key of their own in this model alone.
	parameters []string
	// lacksRules, if set, reports whether a stored scenario is from the first release, which did not record its rules.
	lacksRules func(*Scenario) bool
}

var (
	allBackends = []string{"gpu", "cpu", "reference"}
	cpuBackends = []string{"cpu", "reference"}
)

var models = []Model{ghModel, latticeModel, reedFrostModel, networkModel, contactModel, mixedModel, odeModel, diffusionModel, metapopModel}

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
		if !slices.Contains(m.keys, k.Name) {
			continue
		}
		if own, has := m.help[k.Name]; has {
			k.Value = own.value
			k.Help = own.text
		}
		keys = append(keys, k.Key)
	}
	return keys
}

// find returns a key of the model. The place where the key was given is for the error, if the model has no such key.
func (m Model) find(name, where string) (key, error) {
	if !slices.Contains(m.keys, name) {
		return key{}, m.refuseKey(name, where)
	}
	index := slices.IndexFunc(allKeys, func(k key) bool { return k.Name == name })
	k := allKeys[index]
	if read, own := m.readers[name]; own {
		k.read = read
	}
	return k, nil
}

// refuseKey explains that the model does not take a key. It names the models that do, and the key that may have been meant.
func (m Model) refuseKey(name, where string) error {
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
	return fault.At(where, "%s", message)
}
