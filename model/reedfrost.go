package model

import "slices"

// A Sampler is a way to draw binomial numbers. All give the same distribution, but one seed gives other runs with each.
type Sampler string

// The samplers.
const (
	OriginalSampler Sampler = "original" // slower the more people there are
	FastSampler     Sampler = "fast"     // equally fast for any number of people
)

var reedFrostModel = Model{
	Name:       "reedfrost",
	Summary:    "Reed-Frost chain-binomial epidemics",
	Example:    "--population 500 --p 0.0045 --runs 100000",
	Backends:   allBackends,
	keys:       slices.Concat(runKeys, []string{"p", "population", "init", "individuals", "sampler", "major", "change", "paint", "steps"}),
	parameters: []string{"p"},
	instead:    map[string]string{"beta": "p", "set": "p", "size": "population", "time": "steps", "source": "init"},
}
