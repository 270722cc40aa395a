package ensemble

import "slices"

// Valid reports whether totals that were read from a file have the shape of their schema, and agree on their
// number of runs. The schema must have been checked. A deterministic model has a Solution, and nothing in its sums
// and histograms.
func (t *Totals) Valid(deterministic bool) bool {
	summed := t.Runs
	if deterministic {
		summed = 0
	}
	hasSolution := deterministic && t.Runs > 0
	return t.validCounts() && t.validShape() && t.validSums(summed) && t.validSolution(hasSolution) &&
		t.validSeries(summed) && t.validGrowth() && t.validPlaces()
}

// validCounts reports whether no time is negative, and no count of runs is negative or more than all of them.
func (t *Totals) validCounts() bool {
	isCountOfRuns := func(n int64) bool { return 0 <= n && n <= t.Runs }
	for _, node := range slices.Concat(t.Node, t.Places.Groups) {
		if !isCountOfRuns(node.Runs) || !isCountOfRuns(node.Outbreaks) {
			return false
		}
	}
	return isCountOfRuns(t.StillGoing) && t.End >= 0 && t.Cycle.Period >= 0 && t.Cycle.Transient >= 0
}

func (t *Totals) validShape() bool {
	return len(t.Final) == t.Compartments && len(t.Outcome) == t.Outcomes && len(t.Node) == t.Nodes
}

// validSums reports whether the final counts and the outcomes each hold one value for each of so many runs.
func (t *Totals) validSums(runs int64) bool {
	for _, sum := range t.Final {
		if sum.N != runs || !sum.valid() {
			return false
		}
	}
	for i := range t.Outcome {
		if t.Outcome[i].count(outcomeBits) != runs {
			return false
		}
	}
	return t.Majors.valid() && t.Majors.N <= runs
}

func (t *Totals) validSolution(expected bool) bool {
	s := t.Solution
	if !expected {
		return s == nil
	}
	// Final has the compartments, and then the cases.
	if s == nil || len(s.Final) != t.Compartments+1 || len(s.Outcomes) != t.Outcomes {
		return false
	}
	if t.Columns == 0 {
		return len(s.Samples) == 0
	}
	return t.areRows(len(s.Samples))
}

// areRows reports whether so many numbers make one or more whole samples.
func (t *Totals) areRows(numbers int) bool { return numbers > 0 && numbers%t.Columns == 0 }

// validSeries reports whether the time series is one of so many runs.
func (t *Totals) validSeries(runs int64) bool {
	s := &t.Series
	hasHistograms := len(s.Live) > 0 || len(s.Last) > 0
	switch {
	case t.Columns == 0 || runs == 0:
		return !hasHistograms && len(s.Paths) == 0
	case t.Single:
		return !hasHistograms && len(s.Paths) == 1 && t.areRows(len(s.Paths[0].Samples))
	case !t.areRows(len(s.Live)) || len(s.Last) != len(s.Live) || len(s.Paths) > MaxPaths:
		return false
	}
	// At each time, every run has a sample or has ended.
	ended := make([]int64, t.Columns)
	for i := range s.Live {
		column := i % t.Columns
		live := s.Live[i].count(seriesBits)
		last := s.Last[i].count(seriesBits)
		ended[column] += last
		if live < 0 || last < 0 || live+ended[column] != runs {
			return false
		}
	}
	for _, path := range s.Paths {
		if !t.areRows(len(path.Samples)) || len(path.Samples) > len(s.Live) {
			return false
		}
	}
	return true
}

// validGrowth reports whether the increases are those of a valid time series.
func (t *Totals) validGrowth() bool {
	samples := 0
	if t.Growth != 0 && !t.Single {
		samples = t.samples()
	}
	isInvalid := func(h Histogram) bool {
		count := h.count(seriesBits)
		return count < 0 || count > t.Runs
	}
	return len(t.Series.Growth) == samples && !slices.ContainsFunc(t.Series.Growth, isInvalid)
}

// count returns the number of values in a histogram, or -1 if it is not a valid one of some precision.
func (h *Histogram) count(precision uint) int64 {
	// The exact bins take the room of two octaves, and 63 - precision more octaves reach the greatest int64.
	maxBins := (65 - int(precision)) << (precision - 1)
	if h.Bits != precision || len(h.Pages)*pageSize > maxBins || !h.Large.valid() {
		return -1
	}
	var all, large int64
	for bin := range h.Bins() {
		if bin.Low > bin.High { // The bin lies outside Least and Most.
			return -1
		}
		all += bin.Count
		if bin.Index >= 1<<precision {
			large += bin.Count
		}
	}
	if large != h.Large.N {
		return -1
	}
	return all
}

// valid reports whether some values could have these sums. By the Cauchy-Schwarz inequality, (Σx)² ≤ n Σx².
func (s Sum) valid() bool {
	if s.N <= 0 {
		return s == Sum{}
	}
	return s.scaledVariance().Sign() >= 0
}

// Valid reports whether rows that were read from a file are whole, and name only nodes of a graph of some size.
func (t *Tables) Valid(schema Schema, nodes int) bool {
	if len(t.Outcomes)%(1+schema.Outcomes) != 0 {
		return false
	}
	if len(t.Solved) != 0 && len(t.Solved) != schema.Outcomes {
		return false
	}
	for _, path := range t.Paths {
		if len(path.Samples) == 0 || schema.Columns != 0 && len(path.Samples)%schema.Columns != 0 {
			return false
		}
	}
	isOffGraph := func(e Event) bool { return e.Node < 0 || e.By < -1 || int(max(e.Node, e.By)) >= nodes }
	return !slices.ContainsFunc(t.Events, isOffGraph)
}
