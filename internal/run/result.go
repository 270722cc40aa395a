package run

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// UsualLevels are those of the quantiles that every result gives.
var UsualLevels = []ensemble.Level{
	ensemble.LevelOf(0.025), ensemble.LevelOf(0.05), ensemble.LevelOf(0.25), ensemble.Median,
	ensemble.LevelOf(0.75), ensemble.LevelOf(0.95), ensemble.LevelOf(0.975),
}

// Levels returns those of a plan's quantiles: the usual ones, and then the others that it asks for.
func Levels(p *plan.Plan) []ensemble.Level {
	levels := slices.Clone(UsualLevels)
	for _, probability := range p.Scenario.Quantiles {
		if level := ensemble.LevelOf(probability); !slices.Contains(levels, level) {
			levels = append(levels, level)
		}
	}
	return levels
}

// Partial reports whether some of the plan's runs are missing or unfinished.
func (s *Session) Partial() bool { return s.Next < s.Plan.Runs }

// Result sums up the runs made so far. There must be one.
func (s *Session) Result() *model.Result {
	p, t := s.Plan, s.Totals
	r := &model.Result{
		Model:      p.Scenario.Model,
		Backend:    s.Backend,
		Device:     s.Device,
		Seed:       *p.Scenario.Seed,
		Runs:       int(t.Runs),
		Confidence: p.Scenario.Confidence,
		Seconds:    s.Elapsed.Seconds(),
		Digest:     t.Digest.String(),
		Partial:    s.Partial(),
		Time:       s.endTime(t),
		StillGoing: float64(t.StillGoing) / float64(t.Runs),
		Final:      map[string]float64{},
		Outcomes:   map[string]model.Outcome{},
		Exact:      s.Exact,
		Scenario:   p.Scenario,
	}
	if t.Solution != nil {
		s.describeSolution(r)
	} else {
		s.describeRuns(r)
	}
	if s.Against != nil {
		r.Against = &s.Against.Against
	}
	p.Rule.Describe(p, t, r)
	return r
}

// Histogram returns the distribution of an outcome that the plan has, by its name.
func (s *Session) Histogram(outcome string) *ensemble.Histogram {
	return &s.Totals.Outcome[s.Plan.OutcomeIndex(outcome)]
}

func (s *Session) describeRuns(r *model.Result) {
	p := s.Plan
	for c, name := range p.Compartments {
		r.Final[name] = s.Totals.Final[c].Mean()
	}
	for _, outcome := range p.Outcomes {
		described := describe(s.Histogram(outcome.Name), outcome.Units, p)
		dt := p.Continuous.TimeStep
		if outcome.IsTime() && dt != 0 {
			// A quantile is the middle of a bin, which is no step's time.
			for name, time := range described.Quantiles {
				described.Quantiles[name] = min(p.StepTime(int(math.Round(time/dt))), r.Time)
			}
		}
		r.Outcomes[outcome.Name] = described
	}
	if p.Major != 0 {
		r.Outbreaks = s.outbreaks()
	}
}

// describeSolution gives each outcome of a deterministic run as a distribution with no spread.
func (s *Session) describeSolution(r *model.Result) {
	p, solution := s.Plan, s.Totals.Solution
	r.Final = p.ByCompartment(solution.Final)
	for i, outcome := range p.Outcomes {
		value := solution.Outcomes[i]
		o := model.Outcome{Mean: value, CI: [2]float64{value, value}, Quantiles: map[string]float64{}}
		for _, level := range UsualLevels {
			o.Quantiles[level.String()] = value
		}
		r.Outcomes[outcome.Name] = o
	}
}

// outbreaks splits the runs into minor and major outbreaks, by their final size.
func (s *Session) outbreaks() *model.Outbreaks {
	t := s.Totals
	side := func(sizes ensemble.Sum) model.Outbreak {
		return model.Outbreak{Share: float64(sizes.N) / float64(t.Runs), MeanSize: sizes.Mean()}
	}
	sizes := s.Histogram(plan.FinalSize)
	minors := sizes.Sum().Without(t.Majors)
	return &model.Outbreaks{Threshold: t.Major, Minor: side(minors), Major: side(t.Majors), OneHump: sizes.HasOneHump(t.Major)}
}

// describe sums up the histogram of an outcome that is counted in so many units to 1.
func describe(h *ensemble.Histogram, units float64, p *plan.Plan) model.Outcome {
	o := DescribeMean(h.Sum(), units, p.Scenario.Confidence)
	levels := Levels(p)
	for i, value := range h.Quantiles(levels) {
		o.Quantiles[levels[i].String()] = value / units
	}
	return o
}

// DescribeMean is describe for a sum, which gives no quantiles.
func DescribeMean(sum ensemble.Sum, units, confidence float64) model.Outcome {
	mean := sum.Mean() / units
	margin := sum.Margin(confidence) / units
	return model.Outcome{Mean: mean, SD: sum.SD() / units, CI: [2]float64{mean - margin, mean + margin}, Quantiles: map[string]float64{}}
}
