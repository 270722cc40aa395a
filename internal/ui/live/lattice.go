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

// A latticeSource shows a lattice with one person in each cell.
type latticeSource struct {
	*singleRun
	// cells is the singleRun's engine, under the type that gives its samples.
	cells   *cells.Run
	state   engine.State
	changes *changeLog
}

// newLatticeSource is told whether the window shares the back end's context, and so can draw from its textures.
func newLatticeSource(b engine.Backend, p *plan.Plan, textures bool) (*latticeSource, error) {
	run, err := cells.Open(b, p, 0, engine.Keep{Samples: true})
	if err != nil {
		return nil, err
	}
	run.Watch()
	schema := p.SummarySchema()
	return &latticeSource{
		singleRun: &singleRun{Run: run, plan: p, listed: ensemble.New(schema)},
		cells:     run,
		state:     engine.State{WantsTextures: textures},
		changes:   newChangeLog(p.Cells.Layout),
	}, nil
}

// advance takes the history from the run's own samples, since stopping for each would slow a lattice down.
func (s *latticeSource) advance(_ context.Context, until float64, past *history) error {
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

func (s *latticeSource) fill(f *Frame) error {
	lattice := s.plan.Cells
	hadCopy := s.state.Cells != nil
	picture := Picture{Colors: s.plan.ShownColors(), Quiet: uint8(slices.Index(s.plan.CompartmentOf, s.plan.Susceptible))}
	picture.Version, s.state.Changed = s.changes.nextFrame()
	if err := s.Read(&s.state); err != nil {
		return err
	}
	if err := s.readCloseUp(f); err != nil {
		return err
	}
	if s.state.Cells == nil {
		picture.Layout = s.state.Layout
		picture.Textures = s.state.Textures
		f.Pictures = []Picture{picture}
		return nil
	}
	picture.Layout = lattice.Texture(planes.MaxTextureSide)
	picture.Grid = s.state.Cells
	f.Pictures = []Picture{picture}
	if hadCopy {
		return nil
	}
	return memory.Check(lattice.Bytes()) // The window needs room for one more copy, in its own textures.
}

// CloseUpSide is that of a close-up, in cells. Its rows are one word of each plane.
const CloseUpSide = 64

// readCloseUp gives a frame the square of cells that its focus lies in, if the lattice is large and no compartment has
// nearly everyone.
func (s *latticeSource) readCloseUp(f *Frame) error {
	const leastSide, nearlyEveryone = 1500, 0.75
	layout := s.plan.Cells.Layout
	isMixed := slices.Max(f.Counts[:len(s.plan.Compartments)]) < nearlyEveryone*float64(s.plan.Population)
	if !isMixed || max(layout.Width, layout.Height) < leastSide || min(layout.Width, layout.Height) < CloseUpSide {
		return nil
	}
	word := min(f.Focus.X, layout.Width-CloseUpSide) / CloseUpSide
	top := min(f.Focus.Y/CloseUpSide*CloseUpSide, layout.Height-CloseUpSide)
	layout.Height = CloseUpSide
	rows := engine.State{Cells: planes.New(layout), Top: top}
	if err := s.Read(&rows); err != nil {
		return err
	}
	layout.Width = CloseUpSide
	f.CloseUp = planes.New(layout)
	for i := range f.CloseUp.Words {
		f.CloseUp.Words[i] = rows.Cells.Words[i*rows.Cells.Stride()+word]
	}
	return nil
}

// describe reads the one row that it needs, since the frame may have only textures.
func (s *latticeSource) describe(at Site) (string, error) {
	p := s.plan
	layout := p.Cells.Layout
	layout.Height = 1
	row := engine.State{Cells: planes.New(layout), Top: at.Y}
	if err := s.Read(&row); err != nil {
		return "", err
	}
	state := int(row.Cells.At(at.X, 0))
	return p.CellName(at.X, at.Y) + ": " + p.Rule.StateName(p, state), nil
}
