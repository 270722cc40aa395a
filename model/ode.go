package model

import "slices"

// mixingKeys are those of every model whose people mix freely.
var mixingKeys = slices.Concat(runKeys, diseaseKeys, []string{"population", "incidence", "init", "time"})

var incidenceKey = choice("incidence", "beta*I/N or beta*I", func(s *Scenario) *string { return &s.Incidence }, "frequency", "density")

// withoutChance hides the keys of ensembles from the help of a model that has one run.
func withoutChance(help map[string][2]string) map[string][2]string {
	help["runs"] = [2]string{}
	help["confidence"] = [2]string{}
	help["major"] = [2]string{}
	return withRates(help)
}

var odeModel = Model{
	Name:     "ode",
	Summary:  "any disease, well mixed, as differential equations",
	Example:  "--disease seir --beta .6 --sigma .3 --gamma .2 --population 1000000 --init I=10",
	Backends: cpuBackends,
	keys:     mixingKeys,
	instead:  map[string]string{"steps": "time", "size": "population", "source": "init"},
	help:     withoutChance(map[string][2]string{"seed": {}, "init": {"I=20,R=10%", "starting counts or shares (default one case)"}}),
}
