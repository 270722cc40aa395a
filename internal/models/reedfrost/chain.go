package reedfrost

import (
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/plan"
)

// A Chain is one run in the counts form.
type Chain struct {
	Susceptibles, Cases uint32
	engine.PeakTracker[uint32, uint32]
	Step uint32
}

// StartChain returns a run at time 0.
func (r *Rule) StartChain() Chain {
	c := Chain{Susceptibles: uint32(r.Susceptibles), Cases: uint32(r.Cases)}
	c.ObservePrevalence(c.Cases, 0)
	return c
}

// Add takes in the next generation.
func (c *Chain) Add(cases uint32) {
	c.Susceptibles -= cases
	c.Cases = cases
	c.Step++
	c.ObservePrevalence(cases, c.Step)
}

// Samplers returns the original binomial sampler of each phase of a plan.
func Samplers(p *plan.Plan) map[*plan.Phase]*binomial.Chain {
	r := Of(p)
	samplers := map[*plan.Phase]*binomial.Chain{}
	halves := binomial.NewHalves(r.Susceptibles)
	for i := range p.Disease.Phases {
		phase := &p.Disease.Phases[i]
		samplers[phase] = binomial.NewChain(P(phase), halves, r.Susceptibles, r.Cases)
	}
	return samplers
}

// FastSamplers returns the fast binomial sampler of each phase of a plan.
func FastSamplers(p *plan.Plan) map[*plan.Phase]binomial.FastChain {
	r := Of(p)
	samplers := map[*plan.Phase]binomial.FastChain{}
	for i := range p.Disease.Phases {
		phase := &p.Disease.Phases[i]
		samplers[phase] = binomial.NewFastChain(P(phase), r.Susceptibles, r.Cases)
	}
	return samplers
}

// A Recorder adds chains to totals. It is for one goroutine.
type Recorder struct {
	plan   *plan.Plan
	rule   *Rule
	record ensemble.Record
	// A run takes only some tens of nanoseconds, so its outcomes are looked up by name once for all.
	finalSize, peak, peakTime, duration *int64
}

// NewRecorder returns a recorder for the runs of a plan.
func NewRecorder(p *plan.Plan) *Recorder {
	outcomes := make([]int64, len(p.Outcomes))
	return &Recorder{
		plan:      p,
		rule:      Of(p),
		record:    ensemble.Record{Final: make([]int64, len(p.Compartments)), Outcomes: outcomes},
		finalSize: &outcomes[p.OutcomeIndex(plan.FinalSize)],
		peak:      &outcomes[p.OutcomeIndex(plan.Peak)],
		peakTime:  &outcomes[p.OutcomeIndex(plan.PeakTime)],
		duration:  &outcomes[p.OutcomeIndex(plan.Duration)],
	}
}

// Add adds a run. If the totals keep a time series, generations must hold the cases of each of its steps.
func (r *Recorder) Add(run int, c *Chain, generations []uint32, into *ensemble.Totals) {
	s, i := int64(c.Susceptibles), int64(c.Cases)
	record := &r.record
	record.Run = run
	record.Hash = uint64(s<<32 | i)
	record.Going = i > 0
	record.End = int64(c.Step)
	record.FinalSize = r.casesSoFar(s)

	final := (*[3]int64)(record.Final)
	final[susceptible] = s
	final[infectious] = i
	final[removed] = int64(r.plan.Population) - s - i

	*r.finalSize = record.FinalSize
	*r.peak = int64(c.Peak)
	*r.peakTime = int64(c.PeakTime)
	*r.duration = int64(c.Step)
	if into.Columns != 0 {
		record.Samples = r.appendSamples(record.Samples[:0], generations)
	}
	into.Add(record)
}

// casesSoFar counts the first cases too.
func (r *Recorder) casesSoFar(susceptibles int64) int64 {
	return int64(r.rule.Susceptibles+r.rule.Cases) - susceptibles
}

// appendSamples adds a row for each multiple of Every, and one for the end.
func (r *Recorder) appendSamples(rows []int64, generations []uint32) []int64 {
	people := int64(r.plan.Population)
	s, i := int64(r.rule.Susceptibles), int64(r.rule.Cases)
	due := 0
	for step, cases := range generations {
		if step == due {
			rows = append(rows, s, i, people-s-i, r.casesSoFar(s))
			due += r.plan.Every
		}
		i = int64(cases)
		s -= i
	}
	return append(rows, s, i, people-s-i, r.casesSoFar(s))
}
