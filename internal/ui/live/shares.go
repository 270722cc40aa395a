package live

import (
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// shares is the source of every model whose cells hold shares.
type shares struct {
	*single
	state engine.State
}

func (s *shares) show(f *Frame) error {
	c := s.plan.Cells
	err := s.Read(&s.state)
	f.Pictures = []Picture{{
		Layout: planes.Texture{Layout: c.Layout, Slabs: 1}, Colors: c.Legend.Colors,
		Shares: true, Textures: s.state.Textures, Field: s.state.Shares,
	}}
	return err
}

func (s *shares) describe(at Place) (string, error) {
	shape := s.plan.FieldShape()
	shape.Height = 1
	row := engine.State{Shares: field.New(shape), Top: at.Y}
	err := s.Read(&row)
	return s.plan.CellName(at.X, at.Y) + ":" + listShares(s.plan, func(c int) float64 { return float64(row.Shares.Row(c, 0)[at.X]) }), err
}
