package plan

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
)

// Contact is how people meet, and how long they stay in a compartment.
type Contact struct {
	// The rate of meeting over entry i of the graph's Neighbors is Scale, times Weights[i] if there are any.
	Scale   float64
	Weights []float64
	// Shuffled permutes the weights anew for each run, and Exponential draws them.
	Shuffled, Exponential bool
	// Sojourns has the law of each compartment.
	Sojourns []Sojourn
	// TimeStep is the time step of the stepwise scheme, or 0 for events.
	TimeStep float64
}

// A Sojourn is a law with mean 1.
type Sojourn struct {
	Distribution string // empty for exponential, or fixed, gamma, weibull or lognormal
	Shape        float64
}

// PlanDiseaseNodes does what all models of a disease on a graph's nodes share.
func (p *Plan) PlanDiseaseNodes() error {
	if err := p.PlanDisease(); err != nil {
		return err
	}
	if err := p.openGraph(false); err != nil {
		return err
	}
	p.Nodes = &Nodes{}
	var states []uint8
	for c := range p.Compartments {
		p.Nodes.CompartmentOf = append(p.Nodes.CompartmentOf, c)
		states = append(states, uint8(c))
	}
	if err := p.planNodes(p.Disease.Susceptible, p.Disease.FirstCase, p.Cases, states); err != nil {
		return err
	}
	return p.PlanPaints()
}

func init() { planners["contact"] = planContact }

func planContact(p *Plan) error {
	p.Contact = &Contact{Scale: 1}
	if err := p.PlanDiseaseNodes(); err != nil {
		return err
	}
	if err := p.PlanTime(); err != nil {
		return err
	}
	if s := p.Scenario; s.Method == "stepwise" {
		return p.planStepwise()
	} else if s.Dt != 0 {
		return p.Ignoredf("dt", "only the stepwise method has a tick")
	}
	return cmp.Or(p.planWeights(), p.planStays())
}

func (p *Plan) planWeights() error {
	s, g, c := p.Scenario, p.Graph, p.Contact
	if s.Weights == "file" && g.Weights == nil && p.InFile("weights") && p.hadWeights() {
		p.Notes = append(p.Notes, s.Origin("weights")+": what the first release took for weights are none, so all are 1; --weight-attr names a column all the same")
		s.Weights = "constant"
	}
	if s.Weights == "" {
		s.Weights = map[bool]string{true: "file", false: "constant"}[g.Weights != nil]
		if g.Weights == nil && g.Repeats {
			p.NoteOnGraph("an edge has the rate 1 however often it is listed; --weights count makes that number its rate")
		}
	}
	switch s.Weights {
	case "file", "shuffled", "count":
		if g.Weights == nil {
			return p.LacksWeights()
		}
		if err := g.Names.CheckWeights(); err != nil {
			return err
		}
		c.Weights, c.Shuffled = g.Weights, s.Weights == "shuffled"
	case "degree":
		for v := 0; v < g.Nodes() && len(g.degreeWeights) < len(g.Neighbors); v++ {
			for _, u := range g.Of(v) {
				g.degreeWeights = append(slices.Grow(g.degreeWeights, len(g.Neighbors)-len(g.degreeWeights)), math.Sqrt(float64(g.Degree(v)*g.Degree(int(u)))))
			}
		}
		c.Weights = g.degreeWeights
	case "exponential":
		c.Exponential = true
	}
	if c.Shuffled || c.Exponential {
		g.EdgeOf()
	}
	mean := 1.0
	if len(c.Weights) > 0 {
		mean = floats.Sum(c.Weights) / float64(len(c.Weights))
	}
	if s.MeanWeight != 0 || s.Weights == "degree" {
		c.Scale = cmp.Or(s.MeanWeight, 1) / mean
		if math.IsInf(c.Scale, 0) {
			return p.Errorf("mean-weight", "the weights are all 0, so they cannot be rescaled")
		}
	}
	if c.Scale*mean > MaxRate {
		return p.Errorf("weights", "the mean rate of meeting is past the limit of %g; rescale it with --mean-weight", MaxRate)
	}
	return nil
}

func (p *Plan) planStays() error {
	p.Contact.Sojourns = make([]Sojourn, len(p.Compartments))
	for _, name := range slices.Sorted(maps.Keys(p.Scenario.Durations)) {
		key := "duration." + name
		c := slices.Index(p.Compartments, name)
		if c < 0 {
			return p.Ignoredf(key, "there is no compartment %q%s", name, fault.Suggest(name, p.Compartments))
		}
		if !slices.ContainsFunc(p.Disease.Transitions, func(t Transition) bool { return t.From == c && t.Cause == Spontaneous }) {
			return p.Ignoredf(key, "nobody leaves %s after a stay", name)
		}
		stay, err := parseSojourn(p.Scenario.Durations[name])
		if err != nil {
			return p.Errorf(key, "%v", err)
		}
		p.Contact.Sojourns[c] = stay
	}
	return nil
}

func parseSojourn(spec string) (Sojourn, error) {
	law, setting, _ := strings.Cut(strings.ToLower(spec), ":")
	law = strings.ReplaceAll(law, "-", "")
	name, value, _ := strings.Cut(setting, "=")
	wanted, known := map[string]string{"exponential": "", "fixed": "", "gamma": "shape", "weibull": "shape", "lognormal": "sigma"}[law]
	switch {
	case !known:
		return Sojourn{}, fault.New("there is no law %q%s", law, fault.Suggest(law, []string{"exponential", "fixed", "gamma", "weibull", "lognormal"}))
	case wanted == "" && setting != "":
		return Sojourn{}, fault.New("the %s law takes no values; its mean comes from the disease", law)
	case wanted == "":
		return Sojourn{Distribution: strings.TrimPrefix(law, "exponential")}, nil
	}
	least, most := 0.1, 1e4
	if law == "lognormal" {
		least, most = 0, 5
	}
	shape, err := arithmetic.Float(value)
	if name != wanted || err != nil || shape < least || shape > most {
		return Sojourn{}, fault.New("expected %s:%s=X, with X from %v to %v", law, wanted, least, most)
	}
	return Sojourn{law, shape}, nil
}

func (p *Plan) planStepwise() error {
	s, d := p.Scenario, p.Disease
	switch {
	case len(d.Transitions) != 2 || d.Transitions[0].To != d.Transitions[1].From || d.Transitions[1].Cause != Spontaneous ||
		!slices.Equal(p.Infected, []int{d.Transitions[0].To}):
		return p.Errorf("method", "the stepwise scheme is for sis and sir")
	case s.Weights != "":
		return p.Ignoredf("weights", "the stepwise scheme ignores weights")
	case s.MeanWeight != 0:
		return p.Ignoredf("mean-weight", "the stepwise scheme ignores weights")
	case len(s.Durations) > 0:
		return p.Ignoredf("duration", "the stepwise scheme has no stays")
	}
	p.Contact.TimeStep = cmp.Or(s.Dt, 1/d.Phases[0].Values[1])
	if math.IsInf(p.Contact.TimeStep, 0) {
		return p.Errorf("dt", "missing: with no recovery there is no default tick")
	}
	if err := p.checkStepwise(); err != nil {
		return err
	}
	if s.Every == 0 && p.UntilEnd { // a tick moves one person, so a run takes about as many as there are
		p.Continuous.Interval = p.Contact.TimeStep * float64(p.Population/200+1)
	}
	p.Graph.EdgeOf()
	return nil
}

// checkStepwise refuses a probability of recovery above 1.
func (p *Plan) checkStepwise() error {
	if p.Contact == nil || p.Contact.TimeStep == 0 {
		return nil
	}
	d := p.Disease
	for i := range d.Phases {
		if phase := &d.Phases[i]; phase.Values[1] > 1 {
			return p.ValueError(phase, d.Transitions[1], "in the stepwise scheme %s is a probability, at most 1", d.Transitions[1].Text)
		}
	}
	return nil
}
