package model

import (
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/document"
	"github.com/epigpu/epigpu/internal/format/text"
)

// Endless is the QuarantineSteps of a quarantine that is never lifted.
const Endless = -1

var networkModel = Model{
	Name:     "network",
	Summary:  "any disease, in steps, on a graph, with quarantine",
	Example:  "--graph ba:n=10000,m=3 --beta .3 --gamma .3 --quarantine traced --quarantine-factor .6 --runs 1000",
	Backends: allBackends,
	keys:     slices.Concat(runKeys, diseaseKeys, graphKeys, names(quarantineKeys), names(immunizeKeys), []string{"steps", "init", "source", "paint"}),
	instead:  map[string]string{"time": "steps", "size": "graph", "population": "graph", "p": "beta", "q": "gamma"},
	help:     map[string][2]string{"source": nodeSourceHelp},
}

var quarantineKeys = []key{
	choice("quarantine", "ring quarantine", func(s *Scenario) *string { return &s.Quarantine }, "none", "partial", "traced", "leaky"),
	number(flagKey("quarantine-factor", "K", "how well it works, from 0 to 1 (default 1)"), func(s *Scenario) **float64 { return &s.QuarantineFactor }, share),
	field(flagKey("quarantine-steps", "T|inf", "its length (default 10)"), func(s *Scenario) **int { return &s.QuarantineSteps },
		func(s string) (*int, error) {
			if strings.EqualFold(strings.TrimPrefix(s, "+"), "inf") {
				return new(Endless), nil
			}
			n, err := whole(0, maxSteps)(s)
			return &n, err
		},
		func(n *int) *document.Node {
			if *n == Endless {
				return document.Text("inf")
			}
			return document.Int(*n)
		}),
	optional(flagKey("quarantine-delay", "D", "the step at which it begins (default 0)"), func(s *Scenario) **int { return &s.QuarantineDelay }, 0, maxSteps),
	toggle("quarantine-renew", "ring every case at every step, not only new ones", func(s *Scenario) *bool { return &s.QuarantineRenew }),
	number(flagKey("case-cost", "W", "cost of a sick day, in quarantined days (default 5)"), func(s *Scenario) **float64 { return &s.CaseCost }, between(0, 1e6)),
	{
		Key: flagKey("load-weights", "A,B,C", "weights of the infectious, enclosed and quarantined in the load (default 1,1,1)"),
		read: func(s *Scenario, n *document.Node) error {
			words, err := readWords(n)
			if err == nil && len(words) != 3 {
				err = fault.New("expected three numbers, such as 1,1,1")
			}
			var weights [3]float64
			for i := 0; i < 3 && err == nil; i++ {
				weights[i], err = between(0, 1000)(words[i])
			}
			s.LoadWeights = &weights
			return err
		},
		write: func(s *Scenario) *document.Node {
			if w := s.LoadWeights; w != nil {
				return document.Text(text.FormatFloat(w[0]) + "," + text.FormatFloat(w[1]) + "," + text.FormatFloat(w[2]))
			}
			return nil
		},
	},
}

var immunizeKeys = []key{
	choice("immunize", "who is immune from the start", func(s *Scenario) *string { return &s.Immunize }, "none", "random", "degree", "betweenness"),
	number(flagKey("immunize-share", "P", "their share of the nodes, from 0 to 1"), func(s *Scenario) **float64 { return &s.ImmunizeShare }, share),
}
