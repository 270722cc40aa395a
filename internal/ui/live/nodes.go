package live

import (
	"fmt"
	"image/color"
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/palette"
)

// A nodesSource shows a network, with one person at each node.
type nodesSource struct {
	*singleRun
	positions *nodePositions

	// These describe the last frame.
	frameTime   float64
	states      []uint8
	quarantined []bool
	recent      []Transmission
}

const (
	// maxTransmissions keeps the picture of a large outbreak quick to draw, and legible.
	maxTransmissions = 4000
	// A transmission fades over so many steps, if the model listed it or if it is only a possible one.
	listedFadeSteps   = 8
	possibleFadeSteps = 3
)

func (s *nodesSource) fill(f *Frame) error {
	var state engine.State
	if err := s.Read(&state); err != nil {
		return err
	}
	before := s.states
	s.states = slices.Clone(state.Nodes)
	s.quarantined = slices.Clone(state.Quarantined)
	if s.Time() > s.frameTime {
		s.updateTransmissions(before)
	}
	s.frameTime = s.Time()
	f.Pictures = []Picture{{Graph: s.graph()}}
	return nil
}

func (s *nodesSource) graph() *Graph {
	p := s.plan
	g := &Graph{
		Adjacency: p.Graph.Adjacency,
		Page:      s.positions.page,
		Wraps:     s.positions.wraps,
		Colors:    make([]color.RGBA, len(s.states)),
		Ringed:    s.quarantined,
		Recent:    slices.Clone(s.recent),
	}
	colors := p.ShownColors()
	for v, state := range s.states {
		g.Colors[v] = colors[state]
		if slices.Contains(p.Infected, p.CompartmentOf[state]) {
			g.Front = append(g.Front, int32(v))
		}
	}
	if s.quarantined != nil { // The rings have the color of the curve that counts those in quarantine.
		g.RingColor = palette.Compartments(p.Columns)[slices.Index(p.Columns, plan.QuarantinedColumn)]
	}
	return g
}

// updateTransmissions fades the transmissions of the last frame, whose states it is given, and adds those since.
func (s *nodesSource) updateTransmissions(before []uint8) {
	fadeTime := possibleFadeSteps * s.stepLength()
	if s.plan.ListsInfections {
		fadeTime = listedFadeSteps * s.stepLength()
	}
	for i := range s.recent {
		s.recent[i].Strength -= (s.Time() - s.frameTime) / fadeTime
	}
	if s.plan.ListsInfections {
		s.addListedTransmissions(fadeTime)
	} else {
		s.addPossibleTransmissions(before)
	}
	excess := max(len(s.recent)-maxTransmissions, 0)
	s.recent = slices.DeleteFunc(s.recent[excess:], func(t Transmission) bool { return t.Strength <= 0 })
}

// addListedTransmissions empties the model's own list of who infected whom.
func (s *nodesSource) addListedTransmissions(fadeTime float64) {
	tables := &s.listed.Tables
	for _, event := range tables.Events {
		if event.By < 0 { // A first case or an imported one has no infector.
			continue
		}
		age := s.Time() - float64(event.Time)/plan.FixedScale
		s.recent = append(s.recent, Transmission{From: event.By, To: event.Node, Strength: 1 - age/fadeTime})
	}
	tables.Events = tables.Events[:0]
}

// addPossibleTransmissions is for a model in which a case has no single infector. It joins each new case to every
// neighbor that was transmitting.
func (s *nodesSource) addPossibleTransmissions(before []uint8) {
	p := s.plan
	transmitting := p.StatesIn(p.Transmitting)
	for v, old := range before {
		isNewCase := slices.Contains(p.Nodes.AtRisk, int(old)) && slices.Contains(p.Nodes.Cases, int(s.states[v]))
		if !isNewCase {
			continue
		}
		for _, u := range p.Graph.Of(v) {
			if slices.Contains(transmitting, int(before[u])) {
				s.recent = append(s.recent, Transmission{From: u, To: int32(v), Strength: 1})
			}
		}
	}
}

func (s *nodesSource) describe(at Site) (string, error) {
	p, v := s.plan, at.X
	state := p.Rule.StateName(p, int(s.states[v]))
	words := fmt.Sprintf("node %s, of degree %d: %s", p.Graph.Names.Label(v), p.Graph.Degree(v), state)
	if s.quarantined != nil && s.quarantined[v] {
		words += ", in quarantine"
	}
	return words, nil
}
