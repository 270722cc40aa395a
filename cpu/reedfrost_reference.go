package cpu

import (
	"context"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// newPlainChains makes the counts form: I' ~ Binomial(S, 1 - (1-p)^I) and S' = S - I', until I is 0.
func newPlainChains(_ backend, p *plan.Plan, _ ensemble.Schema) (engine.Batch, error) {
	samplers := engine.Samplers(p)
	var recorder engine.ChainRecorder
	var generations []uint32
	return newPool(1, p, chainGrain, func() (worker, error) {
		return func(_ context.Context, from, to int, into *ensemble.Totals) error {
			for run := from; run < to; run++ {
				c := engine.StartChain(p)
				for generations = generations[:0]; c.Cases > 0 && int(c.Step) < p.Steps; {
					phase, _ := p.Disease.PhaseAt(int(c.Step))
					c.Add(samplers[phase].Next(p.Stream(run), c.Step, c.Susceptibles, c.Cases))
					generations = append(generations, c.Cases)
				}
				recorder.Add(p, run, &c, generations, into)
			}
			return nil
		}, nil
	})
}

// plainIndividuals is the individuals form: each susceptible is infected with chance 1 - (1-p)^I, and
// the old cases are removed.
type plainIndividuals struct{ *plainCells }

func newPlainIndividuals(_ backend, p *plan.Plan) (engine.Stepper, error) {
	cells, err := newPlainCells(p.Cells)
	return plainIndividuals{cells}, err
}

func (e plainIndividuals) Advance(span engine.Span, tallies []engine.Tally) error {
	const susceptible, infectious, removed = 0, 1, 2
	for i := range tallies {
		chance := span.Phase.P().AtLeastOnce(uint32(span.Counts[infectious]))
		for at, state := range e.current {
			x, y := at%e.Width, at/e.Width
			if state == infectious {
				state = removed
			} else if state == susceptible && span.Stream.Happens(uint32(y*e.Groups()+x/32), uint32(span.Step+i), plan.Draw(0), x%32, chance) {
				state = infectious
			}
			e.next[at] = state
		}
		e.finishStep(&tallies[i])
		span.Counts, tallies[i].Infections = tallies[i].Counts, tallies[i].Counts[infectious]
	}
	return nil
}
