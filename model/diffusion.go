package model

import (
	"slices"

	"github.com/epigpu/epigpu/internal/format/document"
)

var diffusionModel = Model{
	Name:     "diffusion",
	Summary:  "reaction-diffusion on a grid: traveling waves",
	Example:  "--disease sir --beta 1 --gamma .2 --diffusion S=1,I=1 --size 256 --time 50",
	Backends: allBackends,
	keys:     slices.Concat(runKeys, diseaseKeys, names(diffusionKeys), []string{"size", "boundary", "init", "source", "load", "paint", "time", "dt"}),
	instead:  map[string]string{"steps": "time", "population": "size"},
	help:     deterministicHelp(map[string]keyHelp{"dt": {"T", "the time step (default: chosen to be stable)"}}),
}

var diffusionKeys = []key{
	{
		Key: flagKey("diffusion", "S=1,I=1", "the diffusion coefficient of each compartment that moves").repeated(),
		read: func(s *Scenario, n *document.Node) error {
			s.Diffusion = nil
			return readEach(s, n, readCoefficient)
		},
		readOne: readCoefficient,
		write:   func(s *Scenario) *document.Node { return table(s.Diffusion, document.Float) },
	},
	positive(flagKey("spacing", "H", "length of the side of a cell (default 1)"), func(s *Scenario) *float64 { return &s.Spacing }),
}

func readCoefficient(s *Scenario, n *document.Node) error {
	value, err := document.Parse(n, between(0, 1e12))
	if err == nil {
		put(&s.Diffusion, n.Name, value)
		put(&s.origins, "diffusion."+n.Name, n.Where)
	}
	return err
}
