package model

var mixedModel = Model{
	Name:     "mixed",
	Summary:  "any disease, well mixed, event by event (Gillespie)",
	Example:  "--disease sis --beta .3 --gamma .2 --population 1000 --init I=10 --time 100 --runs 1000",
	Backends: cpuBackends,
	keys:     mixingKeys,
	instead:  odeModel.instead,
	help:     continuousTimeHelp(map[string]keyHelp{"init": wellMixedInitHelp}),
}
