package run

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/epigpu/epigpu/internal/engine/equations"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/text"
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
		for name, time := range r.Outcomes[outcome.Name].Quantiles {
			if c := p.Continuous; c != nil && c.TimeStep != 0 && outcome.Units != 1 { // the middle of a bin is no step's time
				r.Outcomes[outcome.Name].Quantiles[name] = min(p.StepTime(int(math.Round(time/c.TimeStep))), r.Time)
			}
		}
	}
	if t.Solution != nil {
		s.describeSolution(r)
	}
	if p.Mixing != nil && p.Cities == nil {
		r.Threshold = threshold(p, p.Mixing.Start, 1)
	}
	if p.ReedFrost != nil {
		r.RStart = new(float64(p.ReedFrost.Susceptibles) * p.Scenario.Parameters["p"])
	}
	if p.Scenario.Model == "mixed" {
		r.Extinction = chance(t.Runs-t.StillGoing, t.Runs, r.Confidence)
	}
	if p.Cities != nil && t.Nodes != 0 {
		s.describeCities(r)
	}
	if s.Against != nil {
		r.Against = &s.Against.Against
	}
	if p.Major != 0 {
		r.Outbreaks = outbreaks(t)
	}
	if p.GH != nil && t.Runs == 1 {
		r.Extinct, r.Cycle = new(t.StillGoing == 0), s.cycle()
	}
	return r
}

func (s *Session) describeSolution(r *model.Result) {
	p, solution := s.Plan, s.Totals.Solution
	r.Final = named(p.Compartments, solution.Final)
	for i, outcome := range p.Outcomes {
		value := solution.Outcomes[i]
		o := model.Outcome{Mean: value, CI: [2]float64{value, value}, Quantiles: map[string]float64{}}
		for _, q := range Quantiles {
			o.Quantiles[QuantileName(q)] = value
		}
		r.Outcomes[outcome.Name] = o
	}
	if p.Scenario.Model == "ode" && s.equilibrium == nil {
		s.equilibrium = new(equations.Equilibrium(p, solution.Final[:len(p.Compartments)], 1))
	}
	if s.equilibrium != nil && *s.equilibrium != nil {
		r.Equilibrium = named(p.Compartments, *s.equilibrium)
	}
}

// chance gives Wilson's interval, which stays within 0 and 1.
func chance(hits, runs int64, confidence float64) *model.Chance {
	n := float64(runs)
	share := float64(hits) / float64(runs)
	z := distuv.UnitNormal.Quantile((1 + confidence) / 2)
	middle := (n*share + z*z/2) / (n + z*z)
	margin := z * math.Sqrt(n*share*(1-share)+z*z/4) / (n + z*z)
	return &model.Chance{Share: share, CI: [2]float64{min(max(middle-margin, 0), share), max(min(middle+margin, 1), share)}}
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
