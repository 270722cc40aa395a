package live

import (
	"fmt"
	"image/color"
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/palette"
)

// nodes is the source of every model whose people are the nodes of a graph.
type nodes struct {
	*single
	places *places
	// states are those of the last frame, which was at the time shown.
	states      []uint8
	quarantined []bool
	shown       float64
	recent      []Transmission
}

// mostTransmissions keeps the picture of a large outbreak quick, and legible.
const mostTransmissions = 4000

func (s *nodes) show(f *Frame) error {
	p, before := s.plan, s.states
	var state engine.State
	err := s.Read(&state)
	states, quarantined := state.Nodes, state.Quarantined
	s.states, s.quarantined = slices.Clone(states), quarantined
	step := s.step()
	if s.Time() > s.shown {
		s.noteTransmissions(before, step)
	}
	s.shown = s.Time()
	g := &Graph{Adjacency: p.Graph.Adjacency, Page: s.places.page, Wraps: s.places.wraps, Ringed: quarantined, Colors: make([]color.RGBA, len(states))}
	colors := p.Rule.StateColors(p)
	for v, state := range states {
		g.Colors[v] = colors[state]
		if slices.Contains(p.Infected, p.CompartmentOf[state]) {
			g.Front = append(g.Front, int32(v))
		}
	}
	g.Recent = slices.Clone(s.recent)
	if quarantined != nil {
		g.RingColor = palette.Compartments(p.Columns)[len(p.Columns)-1]
	}
	f.Pictures = []Picture{{Graph: g}}
	return err
}

// noteTransmissions takes the model's own list, if it keeps one. Any other has no single infector, so there a new case is
// joined to each neighbor that could have been.
func (s *nodes) noteTransmissions(before []uint8, step float64) {
	p, life := s.plan, 3*step
	if p.ListsInfections {
		life = 8 * step
	}
	for i := range s.recent {
		s.recent[i].Strength -= (s.Time() - s.shown) / life
	}
	for _, event := range s.listed.Tables.Events {
		if event.By >= 0 {
			s.recent = append(s.recent, Transmission{event.By, event.Node, 1 - (s.Time()-float64(event.Time)/plan.FixedScale)/life})
		}
	}
	s.listed.Tables.Events = s.listed.Tables.Events[:0]
	if !p.ListsInfections {
		atRisk := p.Nodes.AtRisk
		cases := p.Nodes.Cases
		transmitting := p.StatesIn(p.Transmitting)
		for v, old := range before {
			if !slices.Contains(atRisk, int(old)) || !slices.Contains(cases, int(s.states[v])) {
				continue
			}
			for _, u := range p.Graph.Of(v) {
				if slices.Contains(transmitting, int(before[u])) {
					s.recent = append(s.recent, Transmission{u, int32(v), 1})
				}
			}
		}
	}
	s.recent = slices.DeleteFunc(s.recent[max(len(s.recent)-mostTransmissions, 0):], func(t Transmission) bool { return t.Strength <= 0 })
}

func (s *nodes) describe(at Place) (string, error) {
	g := s.plan.Graph
	words := fmt.Sprintf("node %s, of degree %d: %s", g.Names.Label(at.X), g.Degree(at.X), s.plan.Rule.StateName(s.plan, int(s.states[at.X])))
	if s.quarantined != nil && s.quarantined[at.X] {
		words += ", in quarantine"
	}
	return words, nil
}
