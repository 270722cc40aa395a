package model

import "slices"

// RandomStage is the Stage of a scenario that draws the stage of each first case.
const RandomStage = -1

var ghModel = Model{
	Name:     "gh",
	Summary:  "Greenberg-Hastings automaton, on a lattice or a graph",
	Example:  "--size 2048 --soup --infectious-steps 5 --immune-steps 3",
	Backends: allBackends,
	keys:     slices.Concat(runKeys, latticeKeys, graphKeys, []string{"infectious-steps", "immune-steps", "stage", "soup"}),
	help:     map[string][2]string{"source": {"X,Y|NODE", "a first case; repeatable (default the middle, or a random node)"}},
	instead: map[string]string{
		"beta": "infectious-steps", "gamma": "infectious-steps", "xi": "immune-steps",
		"time": "steps", "population": "size",
	},
}
