package live

import (
	"context"
	"fmt"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
)

// single is what the sources that show one run share.
type single struct {
	engine.Run
	plan *plan.Plan
	// listed is given the infections, if the model lists them, as they happen.
	listed *ensemble.Totals
}

func newSingle(b engine.Backend, p *plan.Plan) (*single, error) {
	schema, _ := p.Schema(false, false) // only a time series can be refused
	schema.Events = p.ListsInfections
	started, err := b.NewRun(p, schema)
	if err != nil {
		return nil, err
	}
	s := &single{Run: started, plan: p, listed: ensemble.New(schema)}
	if err := s.Start(0, s.listed); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *single) advance(_ context.Context, until float64, past *history) error {
	// Short spans at first, so that the curves have their detail however fast the run goes.
	step := s.step()
	until = min(until, s.Time()+step*float64(1+int(s.Time()/step/(historyLength/4))))
	if err := s.Advance(s.plan.RoundTime(until), false); err != nil {
		return err
	}
	past.add(s.Time(), s.Counts())
	return nil
}

func (s *single) time() float64     { return s.Time() }
func (s *single) counts() []float64 { return s.Counts() }
func (s *single) close()            { s.Close() }

func (s *single) step() float64 {
	if s.plan.Stepped {
		return 1
	}
	return max(s.plan.Continuous.Interval, s.plan.Continuous.TimeStep)
}

func (s *single) active() bool {
	p, counts := s.plan, s.Counts()
	switch {
	case s.Time() < p.LastPaintTime() || !p.FreezesAtEnd():
		return true
	case p.Excitable: // the immune still go through their stages
		return counts[p.Susceptible] < float64(p.Population)
	case p.Deterministic:
		return plan.Sum(counts, p.Infected) > min(1e-3, 1e-6*float64(p.Population))
	}
	return !s.Over()
}

func (s *single) follow(p *plan.Plan) error {
	s.plan = p
	return s.Follow(p)
}

func (s *single) digest() (string, error) {
	totals := ensemble.New(s.listed.Schema)
	err := s.Finish(totals)
	return totals.Digest.String(), err
}

func (*single) describe(Place) (string, error) { return "", nil }

// listShares spells out some counts, leaving out those that are next to nothing.
func listShares(p *plan.Plan, count func(compartment int) float64) (words string) {
	for c, name := range p.Compartments {
		if count(c) >= 0.0005 {
			words += fmt.Sprintf("  %s %s", name, text.Rounded(count(c)))
		}
	}
	return words
}
