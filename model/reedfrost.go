package model

import "slices"

var reedFrostModel = Model{
	Name:       "reedfrost",
	Summary:    "Reed-Frost chain-binomial epidemics",
	Example:    "--population 500 --p 0.0045 --runs 100000",
	Backends:   allBackends,
	keys:       slices.Concat(runKeys, []string{"p", "population", "init", "individuals", "major", "change", "paint", "steps"}),
	parameters: []string{"p"},
	instead:    map[string]string{"beta": "p", "set": "p", "size": "population", "time": "steps", "source": "init"},
}
