// Package plan checks a scenario and works out all that engines need from it: defaults, integer
// thresholds and starting states. All back ends run the same Plan, so none of them interprets a scenario.
package plan

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/model"
)

const (
	defaultSteps = 1000
	// MaxSteps keeps a step's number within its word of the random counter.
	MaxSteps = 2_000_000_000
)

// A Plan is a checked scenario. It does not change, so goroutines may share it.
type Plan struct {
	// Scenario has its defaults and seed filled in.
	Scenario *model.Scenario
	// Planner made the plan, and has its graph at hand for the next.
	Planner *Planner
	// Form names the engines that run it. It is the model's name, unless the model has several forms.
	Form string
	// Notes are remarks for the user on what was not a mistake.
	Notes []string

	Compartments []string
	Roles
	Population int

	// Steps is the length of a run. With UntilEnd it is only a limit: a run ends with its infection.
	Steps    int
	UntilEnd bool
	Every    int
	// Continuous, if set, takes the place of Steps and Every.
	Continuous *Continuous

	Runs int
	// Deterministic marks a model of one run, whose numbers are not whole.
	Deterministic bool
	// Major is the least final size of a major outbreak, or 0 for a model with no final size.
	Major int64
	// Columns names the numbers of a sample, and Outcomes those that a run comes to.
	Columns  []string
	Outcomes []Outcome

	// Cells is how a model with a state texture lays out and starts its cells.
	Cells *Cells
	// Graph and Nodes are the same for a model on a graph.
	Graph  *Graph
	Nodes  *Nodes
	Paints []Paint
	// The rule is in those of these that the model has.
	GH        *GH
	Disease   *Disease
	ReedFrost *ReedFrost
	Network   *Network
	Contact   *Contact
	Mixing    *Mixing
	Cities    *Cities
	Diffusion *Diffusion

	Setting string // the population, for the title
}

// Roles says what compartments mean to the outcomes. Each is a list of compartment numbers.
type Roles struct {
	// Susceptibles can be infected, and are not yet. A disease with ages or with a vector has several.
	Susceptibles []int
	// Transmitting compartments count toward the peak.
	Transmitting []int
	// Infected ones transmit, or may come to without a new infection. While one is occupied, the
	// epidemic goes on.
	Infected []int
	// Those who start in Cases count toward the final size. A model with none has no final size.
	Cases []int
}

// Sum adds up the counts of some compartments.
func Sum(counts []int64, compartments []int) (sum int64) {
	for _, c := range compartments {
		sum += counts[c]
	}
	return sum
}

// planners has each model's, which its own file puts there.
var planners = map[string]func(*Plan) error{}

// New makes the plan of a scenario, which it leaves as it is.
func New(scenario *model.Scenario) (*Plan, error) { return new(Planner).New(scenario) }

// New is like the function of that name.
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
		s.Seed = new(DrawSeed(s.Model))
	}
	s.Runs = max(s.Runs, 1)
	s.Confidence = cmp.Or(s.Confidence, 0.95)
	p := &Plan{Scenario: s, Planner: planner, Form: s.Model, Runs: s.Runs}
	if err := planners[s.Model](p); err != nil {
		return nil, err
	}
	if p.Deterministic && s.Runs > 1 {
		return nil, p.Ignoredf("runs", "every run of equations would be the same")
	} else if p.Deterministic && s.Major != "" {
		return nil, p.Ignoredf("major", "equations have no minor outbreaks")
	}
	if p.Continuous == nil {
		s.Every = cmp.Or(s.Every, 1)
		if s.Every != math.Trunc(s.Every) {
			return nil, p.Errorf("every", "%v is not a whole number of steps", s.Every)
		}
		p.Every = int(s.Every)
	}
	p.planOutcomes()
	return p, nil
}

// Parse makes a plan, with seed 1 unless they say otherwise, from a model's name and KEY=VALUE words.
// The pairs in more may hold spaces.
func Parse(words string, more ...string) (*Plan, error) { return new(Planner).Parse(words, more...) }

// Parse is like the function of that name.
func (planner *Planner) Parse(words string, more ...string) (*Plan, error) {
	fields := append(strings.Fields(words), more...)
	s := &model.Scenario{Model: fields[0], Seed: new(int64(1))}
	for _, field := range fields[1:] {
		key, value, _ := strings.Cut(field, "=")
		if err := s.Set(key, value); err != nil {
			return nil, err
		}
	}
	return planner.New(s)
}

// Entropy supplies the seeds that are not given.
var Entropy = rand.Uint32

// DrawSeed returns a new seed that is short enough to type. ode draws nothing, so its output need not differ.
func DrawSeed(model string) int64 {
	if model == "ode" {
		return 0
	}
	return int64(Entropy())
}

// Stream returns the randomness of a run.
func (p *Plan) Stream(run int) random.Stream {
	return random.Stream{Seed: uint64(*p.Scenario.Seed), Run: uint32(run)}
}

// PlanLength fixes how long a run is.
func (p *Plan) PlanLength(burnsOut bool) {
	s := p.Scenario
	if s.Steps == nil && burnsOut && p.LastPaintTime() == 0 {
		p.Steps, p.UntilEnd = MaxSteps, true
		return
	}
	if s.Steps == nil {
		s.Steps = new(defaultSteps)
	}
	p.Steps = *s.Steps
}

// Errorf reports a mistake in the value of a key.
func (p *Plan) Errorf(key, format string, args ...any) error {
	return fault.At(p.Scenario.Origin(key), format, args...)
}

// An Ignored is the error for a key that the rest of the scenario leaves with nothing to do.
type Ignored struct {
	error
	Key string
	// InFile says that a file gave the key, and not a flag.
	InFile bool
}

// Note tells the user that the key was passed over, as one of a file with other variants may be.
func (e Ignored) Note() string { return e.Error() + "; it is left to the other variants" }

func (e Ignored) Unwrap() error { return e.error }

func (p *Plan) Ignoredf(key, format string, args ...any) error {
	return Ignored{p.Errorf(key, format, args...), key, p.InFile(key)}
}

// InFile reports whether a file gave a key, and not a flag.
func (p *Plan) InFile(key string) bool { return !strings.HasPrefix(p.Scenario.Origin(key), "--") }

// Lenient is New for a scenario whose keys need only apply to some of its variants or of a sweep's points.
// It drops those that do not apply here, and returns why each did not.
func (planner *Planner) Lenient(s *model.Scenario) (p *Plan, dropped []Ignored, err error) {
	for {
		p, err = planner.New(s)
		ignored, is := errors.AsType[Ignored](err)
		if !is || slices.ContainsFunc(dropped, func(before Ignored) bool { return before.Key == ignored.Key }) {
			return p, dropped, err
		}
		dropped = append(dropped, ignored)
		if s, err = s.Without(ignored.Key); err != nil {
			return nil, nil, err
		}
	}
}

// Compartment returns the number of the compartment that a key names.
func (p *Plan) Compartment(key, name string) (int, error) {
	if c := slices.Index(p.Compartments, name); c >= 0 {
		return c, nil
	}
	return 0, p.Errorf(key, "there is no compartment %q%s", name, fault.Suggest(name, p.Compartments))
}
