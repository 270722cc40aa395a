package model

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/format/document"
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
	read    func(*Scenario, *document.Node) error
	readOne func(*Scenario, *document.Node) error // one entry, for a key that is a table
	write   func(*Scenario) *document.Node        // nil for a field that is not set
	// file is for an Input that is read only when the scenario runs. It returns the field that holds the path, or
	// nil if the value is not one.
	file func(*Scenario) *string
}

const maxSteps = 2_000_000_000

// MaxPopulation is the limit on people in any model. Some have lower ones.
const MaxPopulation = 50_000_000_000

// Groups of keys that several models take.
var (
	runKeys       = []string{"description", "every", "seed", "runs", "confidence", "rules"}
	parameterKeys = []string{"beta", "sigma", "gamma", "xi"} // parameters with a key of their own
	diseaseKeys   = slices.Concat([]string{"disease", "set", "change", "major"}, parameterKeys)
)

// allKeys is in the order of the help and of a written scenario.
var allKeys = slices.Concat([]key{
	field(Key{Name: "description"}, func(s *Scenario) *string { return &s.Description }, verbatim, document.Text),

	diseaseKey,
	parameterKey("beta", "chance that one infectious neighbor infects in a step"),
	parameterKey("sigma", "chance a step that a latent case turns infectious"),
	parameterKey("gamma", "chance a step of recovering"),
	parameterKey("xi", "chance a step of losing immunity"),
	setKey,
	parameterKey("p", "chance that one case infects one susceptible"),
	field(flagKey("population", "N", "number of people"), func(s *Scenario) *int { return &s.Population }, whole(1, MaxPopulation), document.Int),
	incidenceKey,
	toggle("individuals", "give each person a cell, rather than keep counts", func(s *Scenario) *bool { return &s.Individuals }),
	field(flagKey("infectious-steps", "A", "steps for which a cell is infectious (default 5)"),
		func(s *Scenario) *int { return &s.InfectiousSteps }, whole(1, planes.MaxStates-1), document.Int),
	optional(flagKey("immune-steps", "G", "steps for which it is then immune (default 3)"),
		func(s *Scenario) **int { return &s.ImmuneSteps }, 0, planes.MaxStates-2),

	sizeKey,
	choice("neighborhood", "4 or 8 neighbors", func(s *Scenario) *Neighborhood { return &s.Neighborhood }, VonNeumann, Moore),
	choice("boundary", "what lies past an edge", func(s *Scenario) *Boundary { return &s.Boundary }, Wrap, Closed),
}, diffusionKeys, graphFileKeys, []key{directedKey}, cityKeys, contactKeys, quarantineKeys, immunizeKeys, []key{
	initKey,
	sourceKey,
	stageKey,
	toggle("soup", "start with every state equally likely", func(s *Scenario) *bool { return &s.Soup }),
	pathKey(flagKey("load", "FILE", "starting states: .npy, .rle, .png or .csv"), func(s *Scenario) *string { return &s.Load }),

	optional(flagKey("steps", "N", "length (default: until a disease burns out, or 1000)"),
		func(s *Scenario) **int { return &s.Steps }, 0, maxSteps),
	number(flagKey("time", "T", "length (default: until a disease burns out, or 100)"), func(s *Scenario) **float64 { return &s.Time }, between(0, 1e9)),
	positive(flagKey("dt", "T", "the time step"), func(s *Scenario) *float64 { return &s.Dt }),
	exitsKey,
	positive(flagKey("every", "N", "steps between samples (default 1)"), func(s *Scenario) *float64 { return &s.Every }),
	optional(flagKey("seed", "N", "seed of all randomness (default: drawn and reported)"),
		func(s *Scenario) **int64 { return &s.Seed }, 0, math.MaxInt64),
	field(flagKey("runs", "N", "runs in the ensemble (default 1)"),
		func(s *Scenario) *int { return &s.Runs }, whole(1, ensemble.MaxRuns), document.Int),
	field(flagKey("confidence", "P", "level of the interval for the mean (default 0.95)"),
		func(s *Scenario) *float64 { return &s.Confidence }, parseLevel, document.Float),
	field(flagKey("major", "N|P%", "least size of a major outbreak (default 1%, at least 10)"),
		func(s *Scenario) *Amount { return &s.Major }, parseAmount, Amount.document),
	field(Key{Name: "rules"}, func(s *Scenario) *int { return &s.Rules }, whole(FirstRules, PresentRules), document.Int),
	changeKey,
	paintKey,
})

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

// hasOwnKey reports whether a parameter stands outside set. In a model that has no key p, that is a name like any other.
func (s *Scenario) hasOwnKey(parameter string) bool {
	if slices.Contains(parameterKeys, parameter) {
		return true
	}
	m, _ := Describe(s.Model) // an unknown model has no keys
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
