package live

import (
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A sharesSource shows a lattice whose cells hold the share of their people in each compartment.
type sharesSource struct {
	*singleRun
	state engine.State
}

func (s *sharesSource) fill(f *Frame) error {
	err := s.Read(&s.state)
	layout := planes.Texture{Layout: s.plan.Cells.Layout, Slabs: 1}
	if s.state.Textures != nil {
		layout = s.state.Layout
	}
	f.Pictures = []Picture{{
		Layout:   layout,
		Colors:   s.plan.ShownColors(),
		Shares:   true,
		Textures: s.state.Textures,
		Field:    s.state.Shares,
	}}
	return err
}

// describe reads the one row that it needs, since the frame may have only textures.
func (s *sharesSource) describe(at Site) (string, error) {
	shape := s.plan.FieldShape()
	shape.Height = 1
	row := engine.State{Shares: field.New(shape), Top: at.Y}
	if err := s.Read(&row); err != nil {
		return "", err
	}
	shares := make([]float64, len(s.plan.Compartments))
	for c := range shares {
		shares[c] = float64(row.Shares.Row(c, 0)[at.X])
	}
	return s.plan.CellName(at.X, at.Y) + ":" + listCompartments(s.plan, shares), nil
}
