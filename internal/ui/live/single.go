package live

import (
	"context"
	"fmt"
	"strings"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// A singleRun is the part that all sources of one run share. Each adds its own fill, and most their own describe.
type singleRun struct {
	engine.Run
	plan *plan.Plan
	// listed is given the infections as they happen, if the model lists them.
	listed *ensemble.Totals
}

func newSingleRun(b engine.Backend, p *plan.Plan) (*singleRun, error) {
	schema := p.SummarySchema()
	schema.Events = p.ListsInfections
	run, err := b.NewRun(p, schema)
	if err != nil {
		return nil, err
	}
	s := &singleRun{Run: run, plan: p, listed: ensemble.New(schema)}
	if err := s.Start(0, s.listed); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// advance adds one sample to the history. It takes one step at a time at first, and more as the run grows longer, so
// that the curves have their detail however fast the run goes.
func (s *singleRun) advance(_ context.Context, until float64, past *history) error {
	stepsMade := s.Time() / s.stepLength()
	mostSteps := 1 + int(stepsMade/(maxHistory/4))
	until = min(until, s.Time()+s.stepLength()*float64(mostSteps))
	if err := s.Advance(s.plan.RoundTime(until), false); err != nil {
		return err
	}
	past.add(s.Time(), s.counts())
	return nil
}

func (s *singleRun) time() float64 { return s.Time() }
func (s *singleRun) close()        { s.Close() }

// counts leaves out the load, which is no number of people.
func (s *singleRun) counts() []float64 {
	counts := s.Counts()
	if s.plan.Also(model.Load) {
		return counts[:len(counts)-1]
	}
	return counts
}

func (s *singleRun) stepLength() float64 {
	if s.plan.Stepped {
		return 1
	}
	return max(s.plan.Continuous.Interval, s.plan.Continuous.TimeStep)
}

func (s *singleRun) active() bool {
	p := s.plan
	switch {
	case s.Time() < p.LastPaintTime() || !p.FreezesAtEnd():
		return true
	case p.Excitable: // The immune still go through their stages.
		return s.Counts()[p.Susceptible] < float64(p.Population)
	case p.Deterministic: // The infected never reach 0.
		negligible := min(1e-3, 1e-6*float64(p.Population))
		return plan.Sum(s.Counts(), p.Infected) > negligible
	}
	return !s.Over()
}

func (s *singleRun) follow(p *plan.Plan) error {
	s.plan = p
	return s.Follow(p)
}

func (s *singleRun) digest() (string, error) {
	totals := ensemble.New(s.listed.Schema)
	err := s.Finish(totals)
	return totals.Digest.String(), err
}

func (*singleRun) describe(Site) (string, error) { return "", nil }

// listCompartments spells out an amount for each compartment, leaving out those that are next to nothing.
func listCompartments(p *plan.Plan, amounts []float64) string {
	const leastListed = 0.0005
	var words strings.Builder
	for c, name := range p.Compartments {
		if amounts[c] >= leastListed {
			fmt.Fprintf(&words, "  %s %s", name, text.Rounded(amounts[c]))
		}
	}
	return words.String()
}
