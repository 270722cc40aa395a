package model

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/format/document"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A Key describes a key of a scenario file, which is also a flag.
type Key struct {
	Name string
	// Value shows how a value is written, such as "W[xH]". It is empty for a switch.
	Value string
	// Help is empty for a key that has no flag.
	Help string
	// Repeats marks a flag that may be given several times, each adding to the value.
	Repeats bool
	// Input marks a key whose value may be the path of a file to read.
	Input bool
}

func flagKey(name, value, help string) Key { return Key{Name: name, Value: value, Help: help} }

func (k Key) repeated() Key {
	k.Repeats = true
	return k
}

func (k Key) input() Key {
	k.Input = true
	return k
}

// A key ties a Key to its field of a Scenario.
type key struct {
	Key
	// read sets the field from a value in a file or on the command line.
	read func(*Scenario, *document.Node) error
	// readOne sets one part of the field, as for init.R. It is nil for a key that has no parts.
	readOne func(*Scenario, *document.Node) error
	// write returns the value for a scenario file, or nil if the field is not set.
	write func(*Scenario) *document.Node
	// file is for an Input that is read only when the scenario runs. It returns the field that holds the path, or
	// nil if the value is not one.
	file func(*Scenario) *string
}

const maxSteps = 2_000_000_000

// MaxPopulation is the limit on people in any model. Some have lower ones.
const MaxPopulation = 50_000_000_000

// Several models take these groups of keys.
var (
	runKeys       = []string{"description", "every", "seed", "runs", "confidence", "quantiles", "also", "rules"}
	parameterKeys = []string{"beta", "sigma", "gamma", "xi"} // Other parameters go under the key set.
	diseaseKeys   = slices.Concat([]string{"disease", "set", "change", "major"}, parameterKeys)
)

// allKeys lists the keys of all models, in the order in which the help and a written scenario show them.
var allKeys = slices.Concat([]key{
	field(Key{Name: "description"}, func(s *Scenario) *string { return &s.Description }, verbatim, document.Text),

	diseaseKey,
	parameterKey("beta", "probability per step of infection by one infectious neighbor"),
	parameterKey("sigma", "probability per step that a latent case becomes infectious"),
	parameterKey("gamma", "probability per step of recovery"),
	parameterKey("xi", "probability per step of losing immunity"),
	setKey,
	parameterKey("p", "probability that one case infects one susceptible"),
	field(flagKey("population", "N", "number of people"), func(s *Scenario) *int { return &s.Population }, whole(1, MaxPopulation), document.Int),
	incidenceKey,
	toggle("individuals", "simulate each person as a cell, rather than only the counts", func(s *Scenario) *bool { return &s.Individuals }),
	choice("sampler", "how binomial numbers are drawn", func(s *Scenario) *Sampler { return &s.Sampler }, OriginalSampler, FastSampler),
	field(flagKey("infectious-steps", "A", "steps for which a cell is infectious (default 5)"),
		func(s *Scenario) *int { return &s.InfectiousSteps }, whole(1, planes.MaxStates-1), document.Int),
	optional(flagKey("immune-steps", "G", "steps for which a cell is then immune (default 3)"),
		func(s *Scenario) **int { return &s.ImmuneSteps }, 0, planes.MaxStates-2),

	sizeKey,
	choice("neighborhood", "4 or 8 neighbors", func(s *Scenario) *Neighborhood { return &s.Neighborhood }, VonNeumann, Moore),
	choice("boundary", "what lies beyond the edges", func(s *Scenario) *Boundary { return &s.Boundary }, Wrap, Closed),
}, diffusionKeys, graphFileKeys, []key{directedKey}, cityKeys, contactKeys, quarantineKeys, immunizeKeys, []key{
	initKey,
	sourceKey,
	stageKey,
	toggle("soup", "start each cell in a random state, all equally likely", func(s *Scenario) *bool { return &s.Soup }),
	pathKey(flagKey("load", "FILE", "starting states: .npy, .rle, .png or .csv"), func(s *Scenario) *string { return &s.Load }),

	optional(flagKey("steps", "N", "length (default: until the disease dies out, or 1000 if it may not)"),
		func(s *Scenario) **int { return &s.Steps }, 0, maxSteps),
	number(flagKey("time", "T", "length (default: until the disease dies out, or 100 if it may not)"), func(s *Scenario) **float64 { return &s.Time }, between(0, text.MaxTime)),
	positive(flagKey("dt", "T", "the time step"), func(s *Scenario) *float64 { return &s.Dt }),
	exitsKey,
	positive(flagKey("every", "N", "steps between samples (default 1)"), func(s *Scenario) *float64 { return &s.Every }),
	optional(flagKey("seed", "N", "random seed (default: drawn at random, and reported)"),
		func(s *Scenario) **int64 { return &s.Seed }, 0, math.MaxInt64),
	field(flagKey("runs", "N", "number of runs in the ensemble (default 1)"),
		func(s *Scenario) *int { return &s.Runs }, whole(1, ensemble.MaxRuns), document.Int),
	field(flagKey("confidence", "P", "level of the confidence interval for the mean (default 0.95)"),
		func(s *Scenario) *float64 { return &s.Confidence }, parseLevel, document.Float),
	field(flagKey("major", "N|P%", "smallest final size of a major outbreak (default 1%, at least 10, and more than the first cases)"),
		func(s *Scenario) *Amount { return &s.Major }, parseAmount, Amount.document),
	quantilesKey,
	alsoKey,
	field(Key{Name: "rules"}, func(s *Scenario) *int { return &s.Rules }, whole(FirstRules, PresentRules), document.Int),
	changeKey,
	paintKey,
})

// parameterKey makes the key of a parameter that is common enough to have a flag of its own, such as --beta.
func parameterKey(name, help string) key {
	return key{
		Key:  flagKey(name, "P", help),
		read: readParameter,
		write: func(s *Scenario) *document.Node {
			if v, set := s.Parameters[name]; set && s.hasOwnKey(name) {
				return document.Float(v)
			}
			return nil
		},
	}
}

// hasOwnKey reports whether a parameter is written as a key of its own, rather than under set. That can depend on
// the model: p is a key of reedfrost, and an ordinary name in a disease of any other model.
func (s *Scenario) hasOwnKey(parameter string) bool {
	if slices.Contains(parameterKeys, parameter) {
		return true
	}
	m, _ := Describe(s.Model) // An unknown model has no keys.
	return slices.Contains(m.parameters, parameter)
}

func readParameter(s *Scenario, n *document.Node) error {
	value, err := document.Parse(n, arithmetic.Float)
	if err == nil {
		put(&s.Parameters, n.Name, value)
		put(&s.origins, "set."+n.Name, n.Where)
	}
	return err
}
