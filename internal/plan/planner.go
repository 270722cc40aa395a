package plan

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/model"
)

// A Planner makes plans, and opens each graph only once for all of them. Package models has its constructor.
type Planner struct {
	// Models is the table of all models.
	Models []Model
	// Context, Threads and Progress, if set, are for slow work such as ranking nodes by betweenness.
	Context  context.Context
	Threads  int
	Progress func(what string, done, total float64)

	graphs graphShelf
}

// Model returns the row of the table for a scenario that has been read, and so names a known model.
func (planner *Planner) Model(s *model.Scenario) Model {
	at := slices.IndexFunc(planner.Models, func(m Model) bool { return m.Name == s.Model })
	return planner.Models[at]
}

// TakesKey reports whether the model of a scenario has a key. An unknown model has none.
func TakesKey(s *model.Scenario, name string) bool {
	m, _ := model.Describe(s.Model)
	return slices.ContainsFunc(m.Keys(), func(key model.Key) bool { return key.Name == name })
}

// New makes the plan of a scenario, which it leaves as it is.
func (planner *Planner) New(scenario *model.Scenario) (*Plan, error) {
	if scenario == nil {
		return nil, fault.New("the scenario is nil")
	}
	s, err := scenario.Clone()
	if err != nil {
		return nil, err
	}
	if len(s.Variants) > 0 {
		return nil, fault.At(s.Origin("variant"), "choose one of the variants")
	}
	if s.Seed == nil {
		s.Seed = new(planner.DrawSeed(s))
	}
	s.Runs = max(s.Runs, 1)
	s.Confidence = cmp.Or(s.Confidence, 0.95)

	m := planner.Model(s)
	p := &Plan{Scenario: s, Planner: planner, Traits: m.Traits(s), Rule: DefaultRule{}, Runs: s.Runs}
	if err := m.Build(p); err != nil {
		return nil, err
	}
	if err := p.finish(); err != nil {
		return nil, err
	}
	return p, nil
}

// finish does what every model needs after its own Build.
func (p *Plan) finish() error {
	s := p.Scenario
	switch {
	case p.Deterministic && s.Runs > 1:
		return p.Ignoredf("runs", "every run of equations would be the same")
	case p.Deterministic && s.Major != "":
		return p.Ignoredf("major", "equations have no minor outbreaks")
	}
	if p.Stepped {
		s.Every = cmp.Or(s.Every, 1)
		if s.Every != math.Trunc(s.Every) {
			return p.Errorf("every", "%v is not a whole number of steps", s.Every)
		}
		p.Every = int(s.Every)
	}
	p.planOutcomes()
	return p.checkReportKeys()
}

// Parse makes a plan, with seed 1 unless they say otherwise, from a model's name and KEY=VALUE words.
// The pairs in more may hold spaces.
func (planner *Planner) Parse(words string, more ...string) (*Plan, error) {
	s, err := ParseScenario(words, more...)
	if err != nil {
		return nil, err
	}
	s.Seed = cmp.Or(s.Seed, new(int64(1)))
	return planner.New(s)
}

// ParseScenario reads the words that Parse takes. Unlike a plan, their scenario need not be complete.
func ParseScenario(words string, more ...string) (*model.Scenario, error) {
	fields := append(strings.Fields(words), more...)
	s := &model.Scenario{Model: fields[0]}
	for _, field := range fields[1:] {
		key, value, _ := strings.Cut(field, "=")
		if err := s.Set(key, value); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// Lenient is New for a scenario whose keys need only apply to some of its variants or of a sweep's points.
// It drops those that do not apply here, and returns why each did not.
func (planner *Planner) Lenient(s *model.Scenario) (p *Plan, dropped []Ignored, err error) {
	for {
		p, err = planner.New(s)
		ignored, is := errors.AsType[Ignored](err)
		if !is {
			return p, dropped, err
		}
		if slices.ContainsFunc(dropped, func(before Ignored) bool { return before.Key == ignored.Key }) {
			return nil, dropped, err // Dropping the key did not help.
		}
		dropped = append(dropped, ignored)
		s, err = s.Without(ignored.Key)
		if err != nil {
			return nil, nil, err
		}
	}
}

// Entropy supplies the seeds that are not given.
var Entropy = rand.Uint32

// DrawSeed returns a new seed for a scenario, short enough to type. The mean-field equations draw nothing, so
// their output need not differ.
func (planner *Planner) DrawSeed(s *model.Scenario) int64 {
	if planner.Model(s).Traits(s).MeanField {
		return 0
	}
	return int64(Entropy())
}
