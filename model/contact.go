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
	help: withRates(map[string][2]string{
		"source": nodeSourceHelp, "beta": {"P", "chance that a meeting transmits"}, "dt": {"T", "the tick of stepwise (default 1/gamma)"},
	}),
}

var contactKeys = []key{
	choice("weights", "rates of meeting; constant if the file has none", weightsField, "file", "constant", "count", "shuffled", "exponential", "degree"),
	positive(flagKey("mean-weight", "X", "rescale the weights to this mean"), func(s *Scenario) *float64 { return &s.MeanWeight }),
	{
		Key: flagKey("duration", "I=LAW", "law of a stay: exponential, fixed, gamma:shape=K, weibull:shape=K or lognormal:sigma=S").repeated(),
		read: func(s *Scenario, n *document.Node) error {
			s.Durations = nil
			return readEach(s, n, readDuration)
		},
		readOne: readDuration,
		write:   func(s *Scenario) *document.Node { return table(s.Durations, document.Text) },
	},
	choice("method", "how time passes", func(s *Scenario) *string { return &s.Method }, "events", "stepwise"),
}

func weightsField(s *Scenario) *string { return &s.Weights }

func readDuration(s *Scenario, n *document.Node) error {
	law, err := n.Scalar()
	name, part, nested := strings.Cut(n.Name, ".")
	if nested { // duration.I.shape
		kind, _, _ := strings.Cut(s.Durations[name], ":")
		law = kind + ":" + part + "=" + law
	}
	put(&s.Durations, name, law)
	put(&s.origins, "duration."+name, n.Where)
	return err
}
