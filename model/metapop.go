package model

import (
	"slices"

	"github.com/epigpu/epigpu/internal/document"
)

var metapopModel = Model{
	Name:     "metapop",
	Summary:  "any disease, in cities linked by travel",
	Example:  "--graph cities:n=200 --beta .5 --gamma .25 --source 20 --init I=10 --runs 100",
	Backends: cpuBackends,
	keys:     slices.Concat(mixingKeys, graphKeys, names(cityKeys), []string{"directed", "source", "paint", "dt"}),
	instead:  map[string]string{"steps": "time", "size": "graph", "mean-weight": "travel-share"},
	help: withRates(map[string][2]string{
		"source":     {"NODE", "a city with the first cases: an id or a label; repeatable (default a random one)"},
		"init":       {"I=20,R=10%", "starting counts or shares; the cases start in the sources"},
		"population": {"N", "everyone, shared out by traffic, if the cities have no populations"},
		"dt":         {"T", "the step of the stochastic form (default 1)"},
	}),
}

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
