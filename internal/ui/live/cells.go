package live

import (
	"context"
	"fmt"

	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// cells is the source of every model that has a Stepper.
type cells struct {
	*engine.Run
	// textures says that the window shares the back end's context, and so can draw from its textures.
	textures bool
	copied   *planes.Grid
}

func newCells(b engine.Backend, p *plan.Plan, textures bool) (*cells, error) {
	run, err := engine.NewRun(b, p)
	if err != nil {
		return nil, err
	}
	if err := run.Start(0, engine.Keep{Samples: true}); err != nil {
		run.Close()
		return nil, err
	}
	return &cells{Run: run, textures: textures}, nil
}

func (c *cells) advance(_ context.Context, until float64, past *history) error {
	first, p := c.Step/c.Plan.Every+1, c.Plan
	c.Samples = c.Samples[:0]
	err := c.Advance(int(until), false)
	for i := 0; i < len(c.Samples); i += len(p.Columns) {
		past.add(p.SampleTime(first+i/len(p.Columns)), engine.Floats(c.Samples[i:][:len(p.Compartments)]))
	}
	past.add(c.time(), c.counts())
	return err
}

func (c *cells) time() float64 { return float64(c.Step) }
func (*cells) step() float64   { return 1 }
func (c *cells) close()        { c.Close() }

func (c *cells) counts() []float64 { return engine.Floats(c.Counts) }

func (c *cells) active() bool {
	p := c.Plan
	if p.GH != nil {
		return c.Counts[0] < int64(p.Population) || c.time() < p.LastPaintTime()
	}
	return c.Infected || c.time() < p.LastPaintTime() || !p.FreezesAtEnd()
}

func (c *cells) follow(p *plan.Plan) error { return engine.CellProcess{Run: c.Run}.Follow(p) }

// grid returns a copy of the cells, which the next call overwrites.
func (c *cells) grid() (*planes.Grid, error) {
	if c.copied == nil {
		if err := memory.Check(2 * c.Plan.Cells.Bytes()); err != nil { // the window copies it again
			return nil, err
		}
		c.copied = planes.New(c.Plan.Cells.Layout)
	}
	return c.copied, c.Stepper().Read(0, c.copied)
}

func (c *cells) picture() (picture Picture, err error) {
	picture = Picture{Layout: c.Plan.Cells.Texture(planes.MaxTextureSide), Colors: c.Plan.Cells.Legend.Colors}
	if shower, can := c.Stepper().(engine.TextureSource); can && c.textures {
		picture.Textures, picture.Layout, err = shower.Textures()
	} else {
		picture.Grid, err = c.grid()
	}
	return picture, err
}

func (c *cells) show(f *Frame) error {
	picture, err := c.picture()
	f.Pictures = []Picture{picture}
	return err
}

func (c *cells) describe(at Place) (string, error) {
	p, layout := c.Plan, c.Plan.Cells.Layout
	layout.Height = 1
	row := planes.New(layout)
	if err := c.Stepper().Read(at.Y, row); err != nil {
		return "", err
	}
	return fmt.Sprintf("%s: %s", p.CellName(at.X, at.Y), p.StateName(int(row.At(at.X, 0)))), nil
}

func (c *cells) digest() (string, error) {
	hash, err := c.Hash()
	return ensemble.Term(0, hash).String(), err
}
