package live

import (
	"context"
	"slices"

	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// lattice is the source of every model with one person in each cell.
type lattice struct {
	*single
	cells *cells.Run
	state engine.State
}

// newLattice is told whether the window shares the back end's context, and so can draw from its textures.
func newLattice(b engine.Backend, p *plan.Plan, textures bool) (*lattice, error) {
	r, err := cells.Open(b, p, 0, engine.Keep{Samples: true})
	if err != nil {
		return nil, err
	}
	schema, _ := p.Schema(false, false) // only a time series can be refused
	return &lattice{single: &single{Run: r, plan: p, listed: ensemble.New(schema)}, cells: r, state: engine.State{WantsTextures: textures}}, nil
}

// advance takes the history from the run's own samples, since short spans would slow a lattice down.
func (s *lattice) advance(_ context.Context, until float64, past *history) error {
	p, track := s.plan, &s.cells.Track
	sample := track.Step/p.Every + 1
	track.Samples = track.Samples[:0]
	err := s.Advance(until, false)
	for row := range slices.Chunk(track.Samples, len(p.Columns)) {
		past.add(p.SampleTime(sample), engine.Floats(row[:len(p.Compartments)]))
		sample++
	}
	past.add(s.Time(), s.Counts())
	return err
}

func (s *lattice) show(f *Frame) error {
	c := s.plan.Cells
	isFirstCopy := s.state.Cells == nil
	if err := s.Read(&s.state); err != nil {
		return err
	}
	picture := Picture{Layout: s.state.Layout, Textures: s.state.Textures, Grid: s.state.Cells, Colors: c.Legend.Colors}
	if picture.Grid != nil {
		picture.Layout = c.Texture(planes.MaxTextureSide)
	}
	f.Pictures = []Picture{picture}
	if picture.Grid != nil && isFirstCopy {
		return memory.Check(c.Bytes()) // the window copies it again
	}
	return nil
}

func (s *lattice) describe(at Place) (string, error) {
	p, layout := s.plan, s.plan.Cells.Layout
	layout.Height = 1
	row := engine.State{Cells: planes.New(layout), Top: at.Y}
	if err := s.Read(&row); err != nil {
		return "", err
	}
	return p.CellName(at.X, at.Y) + ": " + p.Rule.StateName(p, int(row.Cells.At(at.X, 0))), nil
}
