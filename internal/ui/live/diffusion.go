package live

import (
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// shares is the source of diffusion.
type shares struct {
	*process
	textures bool
	copied   *field.Field
}

func (s *shares) diffuser() engine.Diffuser { return s.Process.(*engine.Wave).Diffuser }

func (s *shares) show(f *Frame) (err error) {
	d := s.plan.Diffusion
	picture := Picture{Layout: planes.Texture{Layout: d.Layout, Slabs: 1}, Colors: d.Legend.Colors, Shares: true}
	if shower, can := s.diffuser().(engine.TextureSource); can && s.textures {
		picture.Textures, _, err = shower.Textures()
	} else {
		if s.copied == nil {
			s.copied = field.New(d.Shape())
		}
		picture.Field, err = s.copied, s.diffuser().Read(0, s.copied)
	}
	f.Pictures = []Picture{picture}
	return err
}

func (s *shares) describe(at Place) (string, error) {
	shape := s.plan.Diffusion.Shape()
	shape.Height = 1
	row := field.New(shape)
	err := s.diffuser().Read(at.Y, row)
	return s.plan.CellName(at.X, at.Y) + ":" + listShares(s.plan, func(c int) float64 { return float64(row.Row(c, 0)[at.X]) }), err
}
