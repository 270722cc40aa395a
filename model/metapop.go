package model

import (
	"slices"

	"github.com/epigpu/epigpu/internal/format/document"
)

var metapopModel = Model{
	Name:     "metapop",
	Summary:  "any disease, in cities linked by travel",
	Example:  "--graph cities:n=200 --beta .5 --gamma .25 --source 20 --init I=10 --runs 100",
	Backends: cpuBackends,
	keys:     slices.Concat(mixingKeys, graphKeys, names(cityKeys), []string{"directed", "weights", "source", "paint", "dt", "exits"}),
	instead:  map[string]string{"steps": "time", "size": "graph", "mean-weight": "travel-share"},
	help: withRates(map[string][2]string{
		"source":     {"NODE", "a city with the first cases: an id or a label; repeatable (default a random one)"},
		"init":       {"I=20,R=10%", "starting counts or shares; the cases start in the sources"},
		"population": {"N", "everyone, shared out by traffic, if the cities have no populations"},
		"dt":         {"T", "the step of the stochastic form (default 1, 1/2, 1/4 or less, as the rates need)"},
		"weights":    {"file|count", "the edges' own weights (default), or how often each is listed"},
	}),
	// Its weights are people and not rates, so there are fewer ways to get them.
	readers: map[string]func(*Scenario, *document.Node) error{"weights": choice("weights", "", weightsField, "file", "count").read},
	// A later release than the first records the exits, or for the equations, which have none, the rules.
	lacksRules: func(s *Scenario) bool { return s.Exits == "" && s.Rules == 0 },
}

// The ways for people to leave a compartment, at the rate r, in a time step dt.
const (
	LinearExits      = "linear"      // with the probability r dt, which keeps mean stays and R0
	ExponentialExits = "exponential" // with the probability 1 - exp(-r dt), which makes stays too long
)

var exitsKey = field(
	flagKey("exits", "KIND", "probability of leaving in a step: linear, rate*dt (default), or exponential, 1-exp(-rate*dt) (default with --dt)"),
	func(s *Scenario) *string { return &s.Exits },
	func(s string) (string, error) { return s, checkChoice(s, []string{LinearExits, ExponentialExits}) }, document.Text)

var cityKeys = []key{
	pathKey(flagKey("node-table", "FILE", "a table with a row for each node, whose columns become its attributes"), func(s *Scenario) *string { return &s.NodeTable }),
	field(flagKey("node-column", "NAME", "its column of ids or labels (default the one that matches best)"),
		func(s *Scenario) *string { return &s.NodeColumn }, verbatim, document.Text),
	field(flagKey("population-attr", "NAME", "attribute of the populations (default population or pop)"),
		func(s *Scenario) *string { return &s.PopulationAttr }, verbatim, document.Text),
	words(flagKey("coordinates", "X,Y", "attributes that place the cities on the map (default x,y or lon,lat)"), func(s *Scenario) *[]string { return &s.Coordinates }),
	number(flagKey("travel-share", "P", "rescale the traffic, so that this share of everyone travels in a unit of time"),
		func(s *Scenario) **float64 { return &s.TravelShare }, share),
	toggle("deterministic", "solve equations, rather than draw whole people", func(s *Scenario) *bool { return &s.Deterministic }),
}
