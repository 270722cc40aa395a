package run

import (
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/text"
	"github.com/epigpu/epigpu/model"
)

// Quantiles are those that results give, in thousandths.
var Quantiles = []int64{25, 50, 250, 500, 750, 950, 975}

// QuantileName returns the key of a quantile, such as "0.025".
func QuantileName(thousandths int64) string { return text.FormatFloat(float64(thousandths) / 1000) }

// Partial reports whether some of the plan's runs are missing or unfinished.
func (s *Session) Partial() bool { return s.Next < s.Plan.Runs }

// Result sums up the runs made so far. There must be one.
func (s *Session) Result() *model.Result {
	p, t := s.Plan, s.Totals
	r := &model.Result{
		Model: p.Scenario.Model, Backend: s.Backend, Device: s.Device, Seed: *p.Scenario.Seed,
		Runs: int(t.Runs), Confidence: p.Scenario.Confidence, Seconds: s.Elapsed.Seconds(), Digest: t.Digest.String(),
		Partial: s.Partial(), Time: float64(t.End) / p.TimeUnits(), StillGoing: float64(t.StillGoing) / float64(t.Runs),
		Final: map[string]float64{}, Outcomes: map[string]model.Outcome{}, Exact: s.Exact, Scenario: p.Scenario,
	}
	for c, name := range p.Compartments {
		r.Final[name] = t.Final[c].Mean()
	}
	for i, outcome := range p.Outcomes {
		r.Outcomes[outcome.Name] = describe(&t.Outcome[i], outcome.Units, r.Confidence)
	}
	if p.Major != 0 {
		r.Outbreaks = outbreaks(t)
	}
	if p.GH != nil && t.Runs == 1 {
		r.Extinct, r.Cycle = new(t.StillGoing == 0), s.cycle()
	}
	return r
}

func describe(h *ensemble.Histogram, units, confidence float64) model.Outcome {
	sum := h.Sum()
	mean, margin := sum.Mean()/units, sum.Margin(confidence)/units
	o := model.Outcome{Mean: mean, SD: sum.SD() / units, CI: [2]float64{mean - margin, mean + margin}, Quantiles: map[string]float64{}}
	for i, value := range h.Quantiles(Quantiles) {
		o.Quantiles[QuantileName(Quantiles[i])] = value / units
	}
	return o
}

func outbreaks(t *ensemble.Totals) *model.Outbreaks {
	side := func(sizes ensemble.Sum) model.Outbreak {
		return model.Outbreak{Share: float64(sizes.N) / float64(t.Runs), MeanSize: sizes.Mean()}
	}
	return &model.Outbreaks{Threshold: t.Major, Minor: side(t.Outcome[0].Sum().Without(t.Majors)), Major: side(t.Majors)}
}

func (s *Session) cycle() *model.Cycle {
	found := s.Totals.Cycle
	if found.Period == 0 {
		return nil
	}
	cycle := &model.Cycle{Period: found.Period, Transient: found.Transient, Mean: map[string]float64{}, Max: map[string]int64{}}
	for c, name := range s.Plan.Compartments {
		cycle.Mean[name], cycle.Max[name] = float64(found.Sum[c])/float64(found.Period), found.Max[c]
	}
	return cycle
}
