package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/model"
)

// Network is the rule of a model that goes in steps on a graph.
//
// A node's neighbors are taken in segments of SegmentLength. An infection is tried once for each segment
// and each binary digit of the number of causes in it: digit j stands for 2^j neighbors. So the chance is
// 1 - (1-beta)^n in all, 32 runs can be tried at once, and no hub is too much for one invocation.
type Network struct {
	// Segments has the first segment of each node, in order, and then all later ones.
	Segments []Segment
	// Later gives, for a node with several segments, the index of its second.
	Later map[int32]int32
	// Quarantine is nil if there is none.
	Quarantine *Quarantine

	// The load is in thousandths of these weights, and the cost is the mass plus CaseCost for each case.
	LoadWeights [3]int64
	CaseCost    float64

	stages *Disease // the rule of gh
}

// A Segment is some neighbors of a node.
type Segment struct {
	Node       int32
	Start, End uint32 // in the graph's Neighbors
}

// Limits of a segment: its count has so many binary digits.
const (
	SegmentDigits = 8
	SegmentLength = 1<<SegmentDigits - 1
)

// Quarantine is a policy of rings.
type Quarantine struct {
	// Tracing is the chance that a trigger counts, Compliance that a ring node goes into quarantine, and
	// Leakage that a contact there transmits as it would outside.
	Tracing, Compliance, Leakage fixed.Probability
	Steps, Delay                 int
	Endless, Renew               bool
}

// NodeDraw returns the first random draw for a round's trial on a graph. A spontaneous one has digit 0.
func NodeDraw(round, digit int) random.Purpose { return Draw(round*SegmentDigits + digit) }

// The first draws for tracing a trigger, and for keeping a ring node.
const (
	TracingDraw    = random.Quarantine
	ComplianceDraw = random.Quarantine + random.BlocksPerUniform
)

// Rule returns the disease whose compartments are the states of the nodes. For gh it is a chain of stages.
func (p *Plan) Rule() *Disease {
	if p.Network.stages != nil {
		return p.Network.stages
	}
	return p.Disease
}

// Exposure returns the chance of a trial for one digit, outside quarantine and in it.
func (p *Plan) Exposure(phase *Phase, transition, digit int) (free, kept fixed.Probability) {
	each := phase.Thresholds.Transitions[transition]
	if q := p.Network.Quarantine; q != nil {
		kept = each.Times(q.Leakage).AtLeastOnce(1 << digit)
	}
	return each.AtLeastOnce(1 << digit), kept
}

// AtRisk returns the compartments that can be infected.
func (d *Disease) AtRisk() (compartments []int) {
	for _, t := range d.Transitions {
		if t.Cause != Spontaneous {
			compartments = append(compartments, t.From)
		}
	}
	return set(compartments)
}

func init() { planners["network"] = planNetwork }

func planNetwork(p *Plan) error {
	s := p.Scenario
	p.Network = &Network{}
	if err := p.planQuarantine(); err != nil {
		return err
	}
	if err := p.PlanDiseaseNodes(); err != nil {
		return err
	}
	p.NoteUnusedWeights()
	p.planSegments()
	if err := p.PlanSteps(1); err != nil {
		return err
	}
	s.CaseCost = cmp.Or(s.CaseCost, new(5.0))
	s.LoadWeights = cmp.Or(s.LoadWeights, &[3]float64{1, 1, 1})
	for i, weight := range s.LoadWeights {
		p.Network.LoadWeights[i] = int64(math.Round(1000 * weight))
	}
	p.Network.CaseCost = float64(*s.CaseCost*p.infectiousTime()) / float64(p.Population)
	if s.Quarantine != "none" {
		p.Setting += fmt.Sprintf(", %s quarantine", s.Quarantine)
	}
	return nil
}

func (p *Plan) planSegments() {
	g := p.Graph
	if g.segments == nil {
		g.segments = make([]Segment, g.Nodes())
		g.later = map[int32]int32{}
		for v := range int32(g.Nodes()) {
			start, end := g.Starts[v], g.Starts[v+1]
			g.segments[v] = (Segment{v, start, min(start+SegmentLength, end)})
			if end-start > SegmentLength {
				g.later[v] = int32(len(g.segments))
			}
			for start += SegmentLength; start < end; start += SegmentLength {
				g.segments = append(g.segments, Segment{v, start, min(start+SegmentLength, end)})
			}
		}
	}
	p.Network.Segments, p.Network.Later = g.segments, g.later
}

func (p *Plan) planQuarantine() error {
	s := p.Scenario
	s.Quarantine = cmp.Or(s.Quarantine, "none")
	if s.Quarantine == "none" {
		for i, given := range []bool{s.QuarantineFactor != nil, s.QuarantineSteps != nil, s.QuarantineDelay != nil, s.QuarantineRenew} {
			if given {
				return p.Ignoredf("quarantine-"+[]string{"factor", "steps", "delay", "renew"}[i], "there is no policy; choose one with --quarantine")
			}
		}
		return nil
	}
	s.QuarantineFactor = cmp.Or(s.QuarantineFactor, new(1.0))
	s.QuarantineSteps = cmp.Or(s.QuarantineSteps, new(10))
	s.QuarantineDelay = cmp.Or(s.QuarantineDelay, new(0))
	q := &Quarantine{
		Tracing: fixed.Certain, Compliance: fixed.Certain, Steps: *s.QuarantineSteps, Delay: *s.QuarantineDelay,
		Endless: *s.QuarantineSteps == model.Endless, Renew: s.QuarantineRenew,
	}
	if q.Endless {
		q.Steps = 1 // and the clock never runs
	}
	switch k := fixed.FromFloat(*s.QuarantineFactor); s.Quarantine {
	case "partial":
		q.Leakage = fixed.Certain - k
	case "traced":
		q.Tracing = k
	default:
		q.Compliance = k
	}
	p.Network.Quarantine = q
	return nil
}

// infectiousTime returns the mean number of steps for which a case transmits, under the starting values.
// It is NaN or infinite if a case may never stop.
func (p *Plan) infectiousTime() float64 {
	d, n := p.Disease, len(p.Infected)
	flows := mat.NewDense(n, n, nil)
	times := mat.NewVecDense(n, nil)
	entered := -1
	for i, t := range d.Transitions {
		from := slices.Index(p.Infected, t.From)
		to := slices.Index(p.Infected, t.To)
		if t.Cause != Spontaneous && entered < 0 {
			entered = to
		}
		value := d.Phases[0].Values[i]
		if t.Cause == Spontaneous && from >= 0 {
			flows.Set(from, from, flows.At(from, from)+value)
			if to >= 0 {
				flows.Set(from, to, flows.At(from, to)-value)
			}
		}
	}
	for i, c := range p.Infected {
		if slices.Contains(p.Transmitting, c) {
			times.SetVec(i, 1)
		}
	}
	if entered < 0 || times.SolveVec(flows, times) != nil {
		return math.NaN()
	}
	// Rounding hides the last digits, which depend on the processor.
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(times.AtVec(entered), 'e', 10, 64), 64)
	return rounded
}

// HasCost reports whether the cost of a run is defined.
func (n *Network) HasCost() bool { return !math.IsNaN(n.CaseCost) && !math.IsInf(n.CaseCost, 0) }

// planGHGraph makes gh a disease with a compartment for each state, all of whose transitions are certain.
func (p *Plan) planGHGraph() error {
	s, rule := p.Scenario, p.GH
	for i, given := range []bool{s.Width != 0, s.Neighborhood != "", s.Boundary != "", s.Load != ""} {
		if given {
			return p.Ignoredf([]string{"size", "neighborhood", "boundary", "load"}[i], "this is for a lattice, not a graph")
		}
	}
	if err := cmp.Or(p.CheckOneStart(), p.openGraph(false)); err != nil {
		return err
	}
	p.NoteUnusedWeights()
	p.Nodes = &Nodes{}
	stages := &model.Disease{Transitions: []model.Transition{{From: "s0", To: "s1", Rate: "1", By: map[string]string{}}}}
	name := func(state int) string { return "s" + strconv.Itoa(state%(rule.Last()+1)) }
	for state := range rule.Last() + 1 {
		stages.Compartments, p.Nodes.CompartmentOf = append(stages.Compartments, name(state)), append(p.Nodes.CompartmentOf, rule.Compartment(state))
		if state > 0 {
			stages.Transitions = append(stages.Transitions, model.Transition{From: name(state), To: name(state + 1), Rate: "1"})
		}
		if rule.Compartment(state) == 1 {
			stages.Transitions[0].By[name(state)] = "1"
		}
	}
	inner := &Plan{Scenario: &model.Scenario{}}
	if err := inner.UseDisease(stages); err != nil {
		return err
	}
	p.Form = "network"
	p.Network = &Network{stages: inner.Disease, CaseCost: math.NaN()}
	p.planSegments()
	if err := cmp.Or(inner.PlanSteps(1), p.PlanPaints()); err != nil {
		return err
	}
	if s.Soup {
		p.Nodes.scattered, p.Nodes.high = []batch{{0, p.Population}}, uint8(rule.Last())
		return nil
	}
	return p.planGHStart()
}
