package reedfrost

import (
	"context"

	"github.com/epigpu/epigpu/cpu/internal/grid"
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/reedfrost"
	"github.com/epigpu/epigpu/internal/plan"
)

// NewReferenceCounts makes the counts form: I' ~ Binomial(S, 1 - (1-p)^I) and S' = S - I', until I is 0.
func NewReferenceCounts(_ machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Batch, error) {
	samplers := reedfrost.Samplers(p)
	recorder := reedfrost.NewRecorder(p)
	var generations []uint32
	return machine.NewPool(1, p, interleavedRuns, func() (machine.Worker, error) {
		return func(_ context.Context, from, to int, into *ensemble.Totals) error {
			for run := from; run < to; run++ {
				c := reedfrost.Of(p).StartChain()
				for generations = generations[:0]; c.Cases > 0 && int(c.Step) < p.Steps; {
					phase, _ := p.Disease.PhaseAt(int(c.Step))
					c.Add(samplers[phase].Next(p.Stream(run), c.Step, c.Susceptibles, c.Cases))
					generations = append(generations, c.Cases)
				}
				recorder.Add(run, &c, generations, into)
			}
			return nil
		}, nil
	})
}

// plainIndividuals is the individuals form: each susceptible is infected with chance 1 - (1-p)^I, and
// the old cases are removed.
type plainIndividuals struct{ *grid.Plain }

// NewReferenceIndividuals returns the reference engine of the individuals form.
func NewReferenceIndividuals(_ machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	plain, err := grid.NewPlain(p)
	if err != nil {
		return nil, err
	}
	return cells.NewRun(p, plainIndividuals{plain}), nil
}

func (e plainIndividuals) Advance(span cells.Span, tallies []engine.Tally) error {
	const susceptible, infectious, removed = 0, 1, 2
	for i := range tallies {
		chance := reedfrost.P(span.Phase).AtLeastOnce(uint32(span.Counts[infectious]))
		for at, state := range e.Current {
			x, y := at%e.Width, at/e.Width
			if state == infectious {
				state = removed
			} else if state == susceptible && span.Stream.Bernoulli(uint32(y*e.Groups()+x/32), uint32(span.Step+i), plan.Draw(0), x%32, chance) {
				state = infectious
			}
			e.Next[at] = state
		}
		e.FinishStep(&tallies[i])
		span.Counts, tallies[i].Infections = tallies[i].Counts, tallies[i].Counts[infectious]
	}
	return nil
}
