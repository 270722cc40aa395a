package model

import "maps"

// A keyHelp replaces the Value and the Help of a [Key], in a model where the key means something different.
type keyHelp struct{ value, text string }

// hidden leaves a key out of a model's help. The model still takes the key.
var hidden keyHelp

// continuousTimeHelp returns the help that all models in continuous time share, with a model's own on top of it.
func continuousTimeHelp(own map[string]keyHelp) map[string]keyHelp {
	help := map[string]keyHelp{
		"beta":  {"RATE", "rate of transmission"},
		"sigma": {"RATE", "rate at which a latent case becomes infectious"},
		"gamma": {"RATE", "rate of recovery"},
		"xi":    {"RATE", "rate of losing immunity"},
		"every": {"T", "time between samples (default 1/1000 of the run's length)"},
	}
	maps.Copy(help, own)
	return help
}

// deterministicHelp is continuousTimeHelp for a model of differential equations, which has no use for ensembles.
func deterministicHelp(own map[string]keyHelp) map[string]keyHelp {
	help := continuousTimeHelp(own)
	help["runs"] = hidden
	help["confidence"] = hidden
	help["major"] = hidden
	help["quantiles"] = hidden
	return help
}
