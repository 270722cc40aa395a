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
	help: continuousTimeHelp(map[string]keyHelp{
		"source":     {"NODE", "a city with initial cases: an id or a label; repeatable (default a random one)"},
		"init":       {"I=20,R=10%", "starting counts or percentages; cases start in the --source cities"},
		"population": {"N", "total population, divided by traffic, if the cities have none given"},
		"dt":         {"T", "time step of the stochastic form (default 1, 1/2, 1/4 or less, as the rates need)"},
		"weights":    {"file|count", "the edges' own weights (default), or how often each is listed"},
	}),
	// Its weights count travelers, so the weights that stand for contact rates, such as shuffled, do not apply.
	readers: map[string]func(*Scenario, *document.Node) error{"weights": choice("weights", "", weightsField, "file", "count").read},
	// Every release after the first records the exits of the stochastic form, and the rules of the deterministic form.
	lacksRules: func(s *Scenario) bool { return s.Exits == "" && s.Rules == 0 },
}

// These are the ways to turn a rate r of leaving a compartment into a probability for a time step dt.
const (
	LinearExits      = "linear"      // r dt, which preserves the mean sojourn times and R0
	ExponentialExits = "exponential" // 1 - exp(-r dt), which makes sojourn times too long
)

var exitsKey = field(
	flagKey("exits", "KIND", "probability of leaving in a step: linear, rate*dt (default), or exponential, 1-exp(-rate*dt) (default with --dt)"),
	func(s *Scenario) *string { return &s.Exits },
	oneOf(LinearExits, ExponentialExits), document.Text)

var cityKeys = []key{
	pathKey(flagKey("node-table", "FILE", "a table of attributes, such as population, with a row for each node"), func(s *Scenario) *string { return &s.NodeTable }),
	field(flagKey("node-column", "NAME", "that table's column of ids or labels (default the best match)"),
		func(s *Scenario) *string { return &s.NodeColumn }, verbatim, document.Text),
	field(flagKey("population-attr", "NAME", "attribute that holds the populations (default population or pop)"),
		func(s *Scenario) *string { return &s.PopulationAttr }, verbatim, document.Text),
	words(flagKey("coordinates", "X,Y", "attributes that place the cities on the map (default x,y or lon,lat)"), func(s *Scenario) *[]string { return &s.Coordinates }),
	number(flagKey("travel-share", "P", "rescale the traffic, so that this fraction of the population travels in a unit of time"),
		func(s *Scenario) **float64 { return &s.TravelShare }, parseFraction),
	field(flagKey("group-by", "ATTRIBUTE", "add the cities' results up by an attribute of theirs, such as the country"),
		func(s *Scenario) *string { return &s.GroupBy }, parseName, document.Text),
	toggle("deterministic", "solve differential equations, rather than simulate whole people", func(s *Scenario) *bool { return &s.Deterministic }),
}
