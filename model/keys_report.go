package model

import (
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/document"
)

// This file has the keys that change what is reported of the runs, and not the runs.

// These are the columns that the key also can add to a time series.
const (
	// NewCases is the number of cases since the sample before. It is 0 at the start.
	NewCases = "new_cases"
	// Rt is the effective reproduction number, under the parameters and among the susceptibles of the time.
	Rt = "rt"
	// Load is the weighted sum whose greatest value is the outcome peak_load of a quarantine.
	Load = "load"
)

const maxQuantiles = 101

var quantilesKey = key{
	Key: flagKey("quantiles", "P,...", "further quantiles of an ensemble, from 0 (the least) to 1 (the greatest)"),
	read: func(s *Scenario, n *document.Node) error {
		words, err := readWords(n)
		if err != nil {
			return err
		}
		if len(words) > maxQuantiles {
			return fault.New("%d quantiles are past the limit of %d", len(words), maxQuantiles)
		}
		var probabilities []float64
		for _, word := range words {
			probability, err := parseFraction(word)
			if err != nil {
				return err
			}
			probabilities = append(probabilities, probability)
		}
		s.Quantiles = probabilities
		return nil
	},
	write: func(s *Scenario) *document.Node {
		list := &document.Node{Kind: document.List}
		for _, probability := range s.Quantiles {
			list.Items = append(list.Items, document.Float(probability))
		}
		return list
	},
}

var alsoKey = key{
	Key: flagKey("also", "COLUMN,...", "further columns of the time series: new_cases, rt, or for a quarantine load").repeated(),
	read: func(s *Scenario, n *document.Node) error {
		words, err := readWords(n)
		if err != nil {
			return err
		}
		var columns []string
		for word := range strings.SplitSeq(strings.Join(words, ","), ",") {
			column, err := oneOf(NewCases, Rt, Load)(strings.TrimSpace(word))
			if err != nil {
				return err
			}
			if !slices.Contains(columns, column) {
				columns = append(columns, column)
			}
		}
		s.Also = columns
		return nil
	},
	write: func(s *Scenario) *document.Node { return document.Texts(s.Also) },
}
