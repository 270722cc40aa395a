package model

import "slices"

// mixingKeys are the keys of every model with well-mixed populations.
var mixingKeys = slices.Concat(runKeys, diseaseKeys, []string{"population", "incidence", "init", "time"})

var incidenceKey = choice("incidence", "force of infection, beta*I/N or beta*I", func(s *Scenario) *string { return &s.Incidence }, "frequency", "density")

var wellMixedInitHelp = keyHelp{"I=20,R=10%", "starting counts or percentages (default one case)"}

var odeModel = Model{
	Name:     "ode",
	Summary:  "any disease, well mixed, as differential equations",
	Example:  "--disease seir --beta .6 --sigma .3 --gamma .2 --population 1000000 --init I=10",
	Backends: cpuBackends,
	keys:     mixingKeys,
	instead:  map[string]string{"steps": "time", "size": "population", "source": "init"},
	help:     deterministicHelp(map[string]keyHelp{"seed": hidden, "init": wellMixedInitHelp}),
}
