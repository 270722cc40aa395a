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
	help:     map[string]keyHelp{"source": nodeSourceHelp},
}

var quarantineKeys = []key{
	choice("quarantine", "ring quarantine", func(s *Scenario) *string { return &s.Quarantine }, "none", "partial", "traced", "leaky"),
	number(flagKey("quarantine-factor", "K", "how well the quarantine works, from 0 to 1 (default 1)"), func(s *Scenario) **float64 { return &s.QuarantineFactor }, parseFraction),
	field(flagKey("quarantine-steps", "T|inf", "length of a quarantine (default 10)"),
		func(s *Scenario) **int { return &s.QuarantineSteps }, parseQuarantineSteps, quarantineStepsDocument),
	optional(flagKey("quarantine-delay", "D", "the step at which quarantines begin (default 0)"), func(s *Scenario) **int { return &s.QuarantineDelay }, 0, maxSteps),
	toggle("quarantine-renew", "place rings around all cases in every step, not only new cases", func(s *Scenario) *bool { return &s.QuarantineRenew }),
	number(flagKey("case-cost", "W", "cost of a step of illness, in steps of quarantine (default 5)"), func(s *Scenario) **float64 { return &s.CaseCost }, between(0, 1e6)),
	{
		Key:   flagKey("load-weights", "A,B,C", "weights in peak_load of the infectious, the susceptibles inside the rings, and the quarantined (default 1,1,1)"),
		read:  readLoadWeights,
		write: writeLoadWeights,
	},
}

func parseQuarantineSteps(s string) (*int, error) {
	if strings.EqualFold(strings.TrimPrefix(s, "+"), "inf") {
		return new(Endless), nil
	}
	steps, err := whole(0, maxSteps)(s)
	return &steps, err
}

func quarantineStepsDocument(steps *int) *document.Node {
	if *steps == Endless {
		return document.Text("inf")
	}
	return document.Int(*steps)
}

func readLoadWeights(s *Scenario, n *document.Node) error {
	words, err := readWords(n)
	if err != nil {
		return err
	}
	var weights [3]float64
	if len(words) != len(weights) {
		return fault.New("expected three numbers, such as 1,1,1")
	}
	for i, word := range words {
		if weights[i], err = between(0, 1000)(word); err != nil {
			return err
		}
	}
	s.LoadWeights = &weights
	return nil
}

func writeLoadWeights(s *Scenario) *document.Node {
	if s.LoadWeights == nil {
		return nil
	}
	var words []string
	for _, weight := range s.LoadWeights {
		words = append(words, text.FormatFloat(weight))
	}
	return document.Text(strings.Join(words, ","))
}

var immunizeKeys = []key{
	choice("immunize", "who is immune from the start", func(s *Scenario) *string { return &s.Immunize }, "none", "random", "degree", "betweenness"),
	number(flagKey("immunize-share", "P", "fraction of the nodes to immunize, from 0 to 1"), func(s *Scenario) **float64 { return &s.ImmunizeShare }, parseFraction),
}
