package live

import (
	"errors"
	"fmt"
	"image/color"
	"math/bits"

	"github.com/epigpu/epigpu/internal/palette"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/planes"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/text"
)

// twins steps one run on two back ends, and shows both beside their difference.
type twins struct {
	*cells
	other      *cells
	names      [2]string
	difference *planes.Grid
}

func (t *twins) advance(until float64) (err error) {
	for err = t.cells.advance(until); err == nil && t.other.Step < t.Step; {
		err = t.other.advance(t.time())
	}
	return err
}

func (t *twins) follow(p *plan.Plan) error { return errors.Join(t.cells.follow(p), t.other.follow(p)) }

func (t *twins) close() {
	t.cells.close()
	t.other.close()
}

func (t *twins) show(f *Frame) error {
	f.Pictures = nil
	var grids [2]*planes.Grid
	for i, c := range []*cells{t.cells, t.other} {
		picture, err := c.picture()
		if grids[i] = picture.Grid; err == nil && picture.Grid == nil {
			grids[i], err = c.grid()
		}
		if err != nil {
			return err
		}
		picture.Caption = fmt.Sprintf("%s: %s updates/s", t.names[i], report.Rate(float64(c.Plan.Population)*c.time(), c.Busy.Seconds()))
		f.Pictures = append(f.Pictures, picture)
	}
	caption := "difference: none"
	if n := t.subtract(grids[0], grids[1]); n > 0 {
		caption = "DIFFERENCE: " + text.Count(n, "cell")
	}
	f.Pictures = append(f.Pictures, Picture{
		Caption: caption, Layout: t.difference.Texture(planes.MaxTextureSide), Grid: t.difference,
		Colors: []color.RGBA{palette.Ink, palette.Scale(1)},
	})
	return nil
}

// subtract marks the cells in which two grids differ, and counts them.
func (t *twins) subtract(a, b *planes.Grid) (n int) {
	if t.difference == nil {
		t.difference = planes.New(planes.LayoutFor(a.Width, a.Height, 2))
	}
	for y := range a.Height {
		left, right, marks := a.Row(y), b.Row(y), t.difference.Row(y)
		for i := range marks {
			marks[i] = 0
			for at := i; at < len(left); at += len(marks) {
				marks[i] |= left[at] ^ right[at]
			}
			n += bits.OnesCount64(marks[i])
		}
	}
	return n
}
