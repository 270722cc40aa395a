package model

import (
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/format/document"
)

var contactModel = Model{
	Name:     "contact",
	Summary:  "any disease, event by event, on a weighted graph",
	Example:  "--graph ba:n=100000,m=5 --disease seir --beta .2 --sigma .3 --gamma .2 --duration I=gamma:shape=3",
	Backends: cpuBackends,
	keys:     slices.Concat(runKeys, diseaseKeys, graphKeys, names(contactKeys), names(immunizeKeys), []string{"time", "dt", "init", "source", "paint"}),
	instead:  map[string]string{"steps": "time", "size": "graph", "population": "graph"},
	help: continuousTimeHelp(map[string]keyHelp{
		"source": nodeSourceHelp,
		"beta":   {"P", "probability that a contact transmits the infection"},
		"dt":     {"T", "time step of --method stepwise (default 1/gamma)"},
	}),
}

var contactKeys = []key{
	choice("weights", "contact rates (constant if the graph has no weights)", weightsField, "file", "constant", "count", "shuffled", "exponential", "degree"),
	positive(flagKey("mean-weight", "X", "rescale the weights to this mean"), func(s *Scenario) *float64 { return &s.MeanWeight }),
	{
		Key: flagKey("duration", "I=KIND", "distribution of the sojourn time in a compartment: exponential, fixed, gamma:shape=K, weibull:shape=K or lognormal:sigma=S").repeated(),
		read: func(s *Scenario, n *document.Node) error {
			s.Durations = nil
			return readEach(s, n, readDuration)
		},
		readOne: readDuration,
		write:   func(s *Scenario) *document.Node { return table(s.Durations, document.Text) },
	},
	choice("method", "algorithm", func(s *Scenario) *string { return &s.Method }, "events", "stepwise"),
}

func weightsField(s *Scenario) *string { return &s.Weights }

// readDuration reads the distribution of one compartment's sojourn time. A nested key such as duration.I.shape
// keeps the family of the distribution, and replaces its parameter.
func readDuration(s *Scenario, n *document.Node) error {
	distribution, err := n.Scalar()
	compartment, parameter, nested := strings.Cut(n.Name, ".")
	if nested {
		family, _, _ := strings.Cut(s.Durations[compartment], ":")
		distribution = family + ":" + parameter + "=" + distribution
	}
	put(&s.Durations, compartment, distribution)
	put(&s.origins, "duration."+compartment, n.Where)
	return err
}
