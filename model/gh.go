package model

import "slices"

// RandomStage is the Stage of a scenario that draws the stage of each first case.
const RandomStage = -1

var ghModel = Model{
	Name:     "gh",
	Summary:  "Greenberg-Hastings automaton on a lattice",
	Example:  "--size 2048 --soup --infectious-steps 5 --immune-steps 3",
	Backends: allBackends,
	keys:     slices.Concat(runKeys, latticeKeys, []string{"infectious-steps", "immune-steps", "stage", "soup"}),
	instead: map[string]string{
		"beta": "infectious-steps", "gamma": "infectious-steps", "xi": "immune-steps",
		"time": "steps", "population": "size",
	},
}
