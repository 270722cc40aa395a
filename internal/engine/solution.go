package engine

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// A SolutionSampler keeps the time series of a deterministic run.
type SolutionSampler struct {
	Rows    []float64 `json:"rows"`
	Sampled int       `json:"sampled"`
	Kept    bool      `json:"kept"`

	budget plan.SampleBudget
}

// NextSample returns the time of the next sample, which is never if none are kept.
func (s *SolutionSampler) NextSample(p *plan.Plan) float64 {
	if !s.Kept {
		return math.Inf(1)
	}
	return p.SampleTime(s.Sampled)
}

// SampleBefore takes the samples that are due before a time, all of one row.
func (s *SolutionSampler) SampleBefore(p *plan.Plan, time float64, row func() []float64) error {
	if !s.Kept {
		return nil
	}
	if err := s.budget.Allow(p, time); err != nil {
		return err
	}
	for s.NextSample(p) < time {
		s.Rows, s.Sampled = append(s.Rows, row()...), s.Sampled+1
	}
	return nil
}

// Finish adds the run to some totals, given its last row.
func (s *SolutionSampler) Finish(into *ensemble.Totals, hash uint64, time float64, going bool, row, outcomes []float64) {
	solution := &ensemble.Solution{Final: row, Outcomes: outcomes}
	if s.Kept {
		solution.Samples = slices.Concat(s.Rows, row)
	}
	into.Add(&ensemble.Record{Hash: hash, End: plan.ToFixed(time), Going: going, Solution: solution})
}
