package live

import (
	"context"
	"fmt"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
)

// process is what the sources of all models without a Stepper share.
type process struct {
	engine.Process
	plan *plan.Plan
	// listed is given the infections of contact as they happen.
	listed *ensemble.Totals
}

func newProcess(b engine.Backend, p *plan.Plan) (*process, error) {
	schema, _ := p.Schema(false, false) // only a time series can be refused
	schema.Events = p.Contact != nil
	started, err := b.Process(p, schema)
	if err != nil {
		return nil, err
	}
	s := &process{started, p, ensemble.New(schema)}
	if err := s.Start(0, s.listed); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *process) advance(_ context.Context, until float64, past *history) error {
	// Short spans at first, so that the curves have their detail however fast the run goes.
	step := s.step()
	until = min(until, s.Time()+step*float64(1+int(s.Time()/step/(historyLength/4))))
	if err := s.Advance(s.plan.RoundTime(until), false); err != nil {
		return err
	}
	past.add(s.Time(), s.Counts())
	return nil
}

func (s *process) time() float64     { return s.Time() }
func (s *process) counts() []float64 { return s.Counts() }
func (s *process) close()            { s.Close() }

func (s *process) step() float64 {
	if c := s.plan.Continuous; c != nil {
		return max(c.Interval, c.TimeStep)
	}
	return 1
}

func (s *process) active() bool {
	p := s.plan
	counts := s.Counts()
	infected := 0.0
	for _, c := range p.Infected {
		infected += counts[c]
	}
	switch {
	case s.Time() < p.LastPaintTime() || !p.FreezesAtEnd():
		return true
	case p.GH != nil:
		return counts[0] < float64(p.Population)
	case p.Deterministic:
		return infected > min(1e-3, 1e-6*float64(p.Population))
	}
	return !s.Over()
}

func (s *process) follow(p *plan.Plan) error {
	s.plan = p
	return s.Follow(p)
}

func (s *process) digest() (string, error) {
	totals := ensemble.New(s.listed.Schema)
	err := s.Finish(totals)
	return totals.Digest.String(), err
}

func (*process) describe(Place) (string, error) { return "", nil }

// listShares spells out some counts, leaving out those that are next to nothing.
func listShares(p *plan.Plan, count func(compartment int) float64) (words string) {
	for c, name := range p.Compartments {
		if count(c) >= 0.0005 {
			words += fmt.Sprintf("  %s %s", name, text.Rounded(count(c)))
		}
	}
	return words
}
