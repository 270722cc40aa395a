package engine

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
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
		s.Rows = append(s.Rows, row()...)
		s.Sampled++
	}
	return nil
}

// A Solved is what a deterministic run has come to.
type Solved struct {
	Time float64
	// Hash is of the state, and Going says that some infection is left.
	Hash  uint64
	Going bool
	// Row has the compartments and the cases.
	Row []float64
	// Outcomes are by name.
	Outcomes map[string]float64
}

// Finish adds the run to some totals.
func (s *SolutionSampler) Finish(p *plan.Plan, end Solved, into *ensemble.Totals) {
	outcomes := NewOutcomeRow[float64](p, nil)
	for name, value := range end.Outcomes {
		outcomes.Set(name, value)
	}
	solution := &ensemble.Solution{Final: end.Row, Outcomes: outcomes.Values}
	if s.Kept {
		solution.Samples = slices.Concat(s.Rows, end.Row)
	}
	into.Add(&ensemble.Record{Hash: end.Hash, End: plan.ToFixed(end.Time), Going: end.Going, Solution: solution})
}

// A SolutionTrack is the progress of a deterministic run that goes in time steps. Its JSON is a stored format.
type SolutionTrack struct {
	Clock float64 `json:"clock"`
	// Steps is the number of time steps made.
	Steps int `json:"ticks"`
	Painter
	// Row has the sums of the compartments, and the cases.
	Row []float64 `json:"row"`
	PeakTracker[float64, float64]
	// ClearedAt is the last time at which some infection was left.
	ClearedAt float64         `json:"clear_at"`
	Sampler   SolutionSampler `json:"sampler"`
}

// check refuses a track that a run of the plan could not have had.
func (t *SolutionTrack) check(p *plan.Plan, keepsSamples bool) error {
	s, width := &t.Sampler, len(p.Columns)
	switch {
	case !codec.Within(0, p.Length(), t.Clock) || !codec.Within(0, t.Clock, t.PeakTime, t.ClearedAt) || !p.HasMadeSteps(t.Steps, t.Clock):
		return codec.Invalid("the times of its run")
	case t.Painted != p.PaintsBy(t.Clock):
		return codec.Invalid("the number of its paints")
	case len(t.Row) != width || slices.Min(t.Row) < 0 || t.Peak < 0:
		return codec.Invalid("the counts of its run")
	case s.Kept != keepsSamples || len(s.Rows)%width != 0 || len(s.Rows)/width != s.Sampled || s.NextSample(p) < t.Clock:
		return codec.Invalid("the samples of its run")
	}
	return nil
}
