package model

import "slices"

// A Neighborhood says which cells of a lattice are a cell's neighbors.
type Neighborhood string

// The neighborhoods.
const (
	VonNeumann Neighborhood = "von-neumann" // the 4 cells that share a side
	Moore      Neighborhood = "moore"       // the 8 that share a side or a corner
)

// A Boundary says what lies beyond the edge of a lattice.
type Boundary string

// The boundaries.
const (
	Wrap   Boundary = "wrap"   // the opposite edge
	Closed Boundary = "closed" // nothing infectious
)

var latticeKeys = []string{"size", "neighborhood", "boundary", "init", "source", "load", "paint", "steps"}

var latticeModel = Model{
	Name:     "lattice",
	Summary:  "any disease, in steps, on a lattice",
	Example:  "--disease sirs --beta .3 --gamma .2 --xi .1 --init I=1% --steps 200",
	Backends: allBackends,
	keys:     slices.Concat(runKeys, latticeKeys, diseaseKeys),
	instead: map[string]string{
		"infectious-steps": "gamma", "immune-steps": "xi", "soup": "init", "stage": "init",
		"time": "steps", "population": "size", "p": "beta", "parameters": "set",
	},
}
