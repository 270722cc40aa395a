package engine

import (
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/plan"
)

// A Chain is one run of Reed-Frost in its counts form.
type Chain struct {
	Susceptibles, Cases  uint32
	Peak, PeakTime, Step uint32
}

// StartChain returns a run at time 0.
func StartChain(p *plan.Plan) Chain {
	return Chain{Susceptibles: uint32(p.ReedFrost.Susceptibles), Cases: uint32(p.ReedFrost.Cases), Peak: uint32(p.ReedFrost.Cases)}
}

// Add takes in the next generation.
func (c *Chain) Add(cases uint32) {
	c.Susceptibles = c.Susceptibles - cases
	c.Cases = cases
	c.Step = c.Step + 1
	if cases > c.Peak {
		c.Peak, c.PeakTime = cases, c.Step
	}
}

// A ChainRecorder adds chains to totals. It is for one goroutine.
type ChainRecorder struct {
	record          ensemble.Record
	final, outcomes [4]int64
}

// Add adds a run. If the totals keep a time series, generations must hold the cases of each of its steps.
func (r *ChainRecorder) Add(p *plan.Plan, run int, c *Chain, generations []uint32, into *ensemble.Totals) {
	people := int64(p.Population)
	atRisk := int64(p.ReedFrost.Susceptibles + p.ReedFrost.Cases)
	s, i := int64(c.Susceptibles), int64(c.Cases)
	r.final = [4]int64{s, i, people - s - i}
	r.outcomes = [4]int64{atRisk - s, int64(c.Peak), int64(c.PeakTime), int64(c.Step)}
	record := &r.record
	record.Run = run
	record.Hash = uint64(s<<32 | i)
	record.Going = i > 0
	record.End = int64(c.Step)
	record.Final = r.final[:3]
	record.Outcomes = r.outcomes[:]
	record.Samples = record.Samples[:0]
	if into.Columns != 0 {
		s = int64(p.ReedFrost.Susceptibles)
		i = int64(p.ReedFrost.Cases)
		for step, due := 0, 0; ; step++ {
			if step == due || step == len(generations) {
				record.Samples = append(record.Samples, s, i, people-s-i, atRisk-s)
				due = due + p.Every
			}
			if step == len(generations) {
				break
			}
			s, i = s-int64(generations[step]), int64(generations[step])
		}
	}
	into.Add(record)
}

// Samplers returns the sampler of each phase of a Reed-Frost plan.
func Samplers(p *plan.Plan) map[*plan.Phase]*binomial.Chain {
	samplers := map[*plan.Phase]*binomial.Chain{}
	halves := binomial.NewHalves(p.ReedFrost.Susceptibles)
	for i := range p.Disease.Phases {
		phase := &p.Disease.Phases[i]
		samplers[phase] = binomial.NewChain(phase.P(), halves, p.ReedFrost.Susceptibles, p.ReedFrost.Cases)
	}
	return samplers
}

// SetReedFrost fills in the tally of a step of Reed-Frost that made so many cases, given the counts before it.
func (t *Tally) SetReedFrost(before []int64, cases int64) {
	t.Counts[0], t.Counts[1], t.Counts[2], t.Infections = before[0]-cases, cases, before[2]+before[1], cases
}
