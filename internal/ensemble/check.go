package ensemble

import (
	"math/big"
	"slices"
)

// Valid reports whether totals that were read from a file have the shape of their schema, and agree on their
// number of runs. solved says that the model is deterministic. The schema must have been checked.
func (t *Totals) Valid(solved bool) bool {
	counted := t.Runs // the runs that are in the sums and histograms
	if solved {
		counted = 0
	}
	switch {
	case t.Runs < 0 || t.StillGoing < 0 || t.StillGoing > t.Runs || t.End < 0:
		return false
	case len(t.Final) != t.Compartments || len(t.Outcome) != t.Outcomes || len(t.Node) != t.Nodes:
		return false
	case slices.ContainsFunc(t.Final, func(s Sum) bool { return s.N != counted || !s.valid() }):
		return false
	case slices.ContainsFunc(t.Outcome, func(h Histogram) bool { return h.count(outcomeBits) != counted }):
		return false
	case slices.ContainsFunc(t.Node, func(n Node) bool { return min(n.Runs, n.Outbreaks) < 0 || max(n.Runs, n.Outbreaks) > t.Runs }):
		return false
	case !t.Majors.valid() || t.Majors.N > counted || t.Cycle.Period < 0 || t.Cycle.Transient < 0:
		return false
	}
	return t.validSolution(solved && t.Runs > 0) && t.validSeries(counted)
}

func (t *Totals) validSolution(expected bool) bool {
	s := t.Solution
	if s == nil || !expected {
		return s == nil && !expected
	}
	if t.Columns == 0 && len(s.Samples) > 0 || t.Columns != 0 && !t.areRows(len(s.Samples)) {
		return false
	}
	return len(s.Final) == t.Compartments+1 && len(s.Outcomes) == t.Outcomes // the last of Final is the cases
}

// areRows reports whether so many numbers make one or more samples.
func (t *Totals) areRows(numbers int) bool { return numbers > 0 && numbers%t.Columns == 0 }

func (t *Totals) validSeries(runs int64) bool {
	s := &t.Series
	switch {
	case t.Columns == 0 || runs == 0:
		return len(s.Live)+len(s.Last)+len(s.Paths) == 0
	case t.Single:
		return len(s.Live)+len(s.Last) == 0 && len(s.Paths) == 1 && t.areRows(len(s.Paths[0].Samples))
	case !t.areRows(len(s.Live)) || len(s.Last) != len(s.Live) || len(s.Paths) > MaxPaths:
		return false
	}
	// At each time, every run has a sample or has ended.
	ended := make([]int64, t.Columns)
	for i := range s.Live {
		live := s.Live[i].count(seriesBits)
		last := s.Last[i].count(seriesBits)
		ended[i%t.Columns] += last
		if min(live, last) < 0 || live+ended[i%t.Columns] != runs {
			return false
		}
	}
	return !slices.ContainsFunc(s.Paths, func(p Path) bool { return !t.areRows(len(p.Samples)) || len(p.Samples) > len(s.Live) })
}

// count returns the number of values in a histogram, or -1 if it is not a valid one of some precision.
func (h *Histogram) count(precision uint) int64 {
	bins := (65 - int(precision)) << (precision - 1) // up to the greatest int64
	if h.Bits != precision || len(h.Pages)*pageSize > bins || !h.Large.valid() {
		return -1
	}
	var all, large int64
	for bin := range h.Bins() {
		if bin.Low > bin.High { // it lies outside Least and Most
			return -1
		}
		all += bin.Count
		if bin.Index>>precision != 0 {
			large += bin.Count
		}
	}
	if large != h.Large.N {
		return -1
	}
	return all
}

// valid reports whether some values could have these sums. Their variance cannot be negative.
func (s Sum) valid() bool {
	if s.N <= 0 {
		return s == Sum{}
	}
	total, squares := bigOf(s.Total[:]), bigOf(s.Squares[:])
	return total.Mul(total, total).Cmp(squares.Mul(squares, big.NewInt(s.N))) <= 0
}

// Valid reports whether rows that were read from a file are whole, and name only nodes of a graph of some size.
func (t *Tables) Valid(schema Schema, nodes int) bool {
	strays := func(e Event) bool { return e.Node < 0 || e.By < -1 || int(max(e.Node, e.By)) >= nodes }
	return len(t.Outcomes)%(1+schema.Outcomes) == 0 && (len(t.Solved) == 0 || len(t.Solved) == schema.Outcomes) && !slices.ContainsFunc(t.Events, strays)
}
