package reedfrost

import (
	"context"

	"github.com/epigpu/epigpu/cpu/internal/grid"
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// infection is the number of the transition S -> I, whose threshold is p.
const infection = 0

// A sampler draws Binomial(susceptibles, 1 - (1-p)^cases), for one p.
type sampler interface {
	Next(stream random.Stream, step, susceptibles, cases uint32) uint32
}

// samplerMaker returns a function that makes the sampler of any p, for an epidemic that starts from s0 and i0.
func samplerMaker(kind model.Sampler, s0, i0 int) func(fixed.Probability) sampler {
	if kind == model.FastSampler {
		return func(p fixed.Probability) sampler { return binomial.NewFastChain(p, s0, i0) }
	}
	halves := binomial.NewHalves(s0)
	return func(p fixed.Probability) sampler { return binomial.NewChain(p, halves, s0, i0) }
}

// referenceCounts is the reference engine of the counts form, which makes one run after another. It uses nothing of
// internal/models/reedfrost, whose Chain and Recorder serve the engines that it checks.
type referenceCounts struct {
	plan *plan.Plan
	// s0 and i0 are the numbers of susceptibles and cases at the start.
	s0, i0   int64
	samplers map[*plan.Phase]sampler
	record   ensemble.Record
	// These are the positions of the outcomes in a record.
	finalSizeAt, peakAt, peakTimeAt, durationAt int
}

// NewReferenceCounts returns the reference engine of the counts form.
func NewReferenceCounts(_ machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Batch, error) {
	e := &referenceCounts{
		plan:        p,
		s0:          int64(p.Mixing.Start[susceptible]),
		i0:          int64(p.Mixing.Start[infectious]),
		samplers:    map[*plan.Phase]sampler{},
		record:      ensemble.Record{Outcomes: make([]int64, len(p.Outcomes))},
		finalSizeAt: p.OutcomeIndex(plan.FinalSize),
		peakAt:      p.OutcomeIndex(plan.Peak),
		peakTimeAt:  p.OutcomeIndex(plan.PeakTime),
		durationAt:  p.OutcomeIndex(plan.Duration),
	}
	newSampler := samplerMaker(p.Scenario.Sampler, int(e.s0), int(e.i0))
	for i := range p.Disease.Phases {
		phase := &p.Disease.Phases[i]
		e.samplers[phase] = newSampler(phase.Thresholds.Transitions[infection])
	}
	return machine.NewPool(1, p, interleavedRuns, func() (machine.Worker, error) { return e.work, nil })
}

// work is a machine.Worker.
func (e *referenceCounts) work(_ context.Context, from, to int, into *ensemble.Totals) error {
	for run := from; run < to; run++ {
		e.run(run, into)
	}
	return nil
}

// run is the rule: I' ~ Binomial(S, 1 - (1-p)^I), S' = S - I', and the old cases are removed, until I is 0.
func (e *referenceCounts) run(run int, into *ensemble.Totals) {
	p, record := e.plan, &e.record
	stream := p.Stream(run)
	keepsSeries := into.Columns != 0
	record.Samples = record.Samples[:0]

	s, i := e.s0, e.i0
	r := int64(p.Population) - s - i
	casesSoFar := i
	peak, peakTime := i, 0
	step := 0
	for i > 0 && step < p.Steps {
		if keepsSeries && step%p.Every == 0 {
			record.Samples = append(record.Samples, s, i, r, casesSoFar)
		}
		phase, _ := p.Disease.PhaseAt(step)
		newCases := int64(e.samplers[phase].Next(stream, uint32(step), uint32(s), uint32(i)))
		s -= newCases
		r += i
		i = newCases
		casesSoFar += newCases
		step++
		if i > peak {
			peak, peakTime = i, step
		}
	}
	if keepsSeries {
		record.Samples = append(record.Samples, s, i, r, casesSoFar)
	}

	record.Run = run
	record.Hash = uint64(s<<32 | i)
	record.Final = append(record.Final[:0], s, i, r)
	record.FinalSize = casesSoFar
	record.Going = i > 0
	record.End = int64(step)
	record.Outcomes[e.finalSizeAt] = casesSoFar
	record.Outcomes[e.peakAt] = peak
	record.Outcomes[e.peakTimeAt] = int64(peakTime)
	record.Outcomes[e.durationAt] = int64(step)
	into.Add(record)
}

// referenceIndividuals is the cells.Kernel of the reference engine of the individuals form.
type referenceIndividuals struct{ *grid.Plain }

// NewReferenceIndividuals returns the reference engine of the individuals form.
func NewReferenceIndividuals(_ machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	plain, err := grid.NewPlain(p)
	if err != nil {
		return nil, err
	}
	return cells.NewRun(p, referenceIndividuals{plain}), nil
}

// Advance implements cells.Kernel. It is the rule: each susceptible is infected with the probability 1 - (1-p)^I, and
// the old cases are removed.
func (e referenceIndividuals) Advance(span cells.Span, tallies []engine.Tally) error {
	p := span.Phase.Thresholds.Transitions[infection]
	cases := span.Counts[infectious]
	for i := range tallies {
		probability := p.AtLeastOnce(uint32(cases))
		for cell, state := range e.Current {
			switch state {
			case susceptible:
				place, lane := e.Place(cell%e.Width, cell/e.Width)
				if span.Stream.Bernoulli(place, uint32(span.Step+i), plan.Draw(0), lane, probability) {
					state = infectious
				}
			case infectious:
				state = removed
			}
			e.Next[cell] = state
		}
		e.FinishStep(&tallies[i])
		cases = tallies[i].Counts[infectious]
		tallies[i].Infections = cases
	}
	return nil
}
