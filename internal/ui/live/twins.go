package live

import (
	"context"
	"errors"
	"fmt"
	"image/color"
	"math/bits"
	"slices"
	"time"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// twins steps one run on two back ends, and shows both beside their difference.
type twins struct {
	source
	other source
	names [2]string
	busy  [2]time.Duration
	marks *planes.Grid
}

var sameOrNot = []color.RGBA{palette.Ink, palette.Scale(1)}

func (t *twins) advance(ctx context.Context, until float64, past *history) error {
	began := time.Now()
	err := t.source.advance(ctx, until, past)
	between := time.Now()
	for err == nil && t.other.time() < t.time() {
		err = t.other.advance(ctx, t.time(), &history{})
	}
	t.busy = [2]time.Duration{t.busy[0] + between.Sub(began), t.busy[1] + time.Since(between)}
	return err
}

func (t *twins) follow(p *plan.Plan) error { return errors.Join(t.source.follow(p), t.other.follow(p)) }

func (t *twins) close() {
	t.source.close()
	t.other.close()
}

func (t *twins) show(f *Frame) error {
	second := *f
	if err := errors.Join(t.source.show(f), t.other.show(&second)); err != nil {
		return err
	}
	caption := func(i int) string {
		return fmt.Sprintf("%s: %s", t.names[i], Pace(f.Unit, t.time()/max(t.busy[i].Seconds(), 1e-9)))
	}
	if f.Pictures == nil {
		ours, _ := t.digest() // that of an ensemble is at hand
		theirs, _ := t.other.digest()
		f.Charts = append(f.Charts[len(f.Charts)-1:], second.Charts[len(second.Charts)-1])
		f.Charts[0].Title, f.Charts[1].Title = caption(0), caption(1)+map[bool]string{true: "; difference: none", false: "; the digests DIFFER"}[ours == theirs]
		return nil
	}
	a, b := f.Pictures[0], second.Pictures[0]
	difference, n := t.subtract(a, b)
	a.Caption, b.Caption, difference.Caption = caption(0), caption(1), "difference: none"
	if n > 0 {
		difference.Caption = "DIFFERENCE: " + text.Count(n, "place")
	}
	f.Pictures = []Picture{a, b, difference}
	return nil
}

// Pace writes how much of a unit passes in a second.
func Pace(unit string, rate float64) string {
	words := report.Rate(rate, 1)
	if rate < 99.5 {
		words = fmt.Sprintf("%.2g", rate)
	}
	if unit == "time" {
		return words + " time units/s"
	}
	return words + " " + unit + "s/s"
}

// subtract marks the places in which two pictures differ, and counts them.
func (t *twins) subtract(a, b Picture) (_ Picture, n int) {
	if a.Graph != nil {
		g := Graph{Adjacency: a.Graph.Adjacency, Page: a.Graph.Page, Wraps: a.Graph.Wraps, Colors: slices.Repeat(sameOrNot[:1], len(a.Graph.Colors))}
		for v, shade := range a.Graph.Colors {
			if shade != b.Graph.Colors[v] {
				g.Colors[v] = sameOrNot[1]
				g.Front = append(g.Front, int32(v))
				n++
			}
		}
		return Picture{Graph: &g}, n
	}
	if t.marks == nil {
		t.marks = planes.New(planes.LayoutFor(a.Layout.Width, a.Layout.Height, 2))
	}
	clear(t.marks.Words)
	for y := range t.marks.Height {
		marks := t.marks.Row(y)
		for layer := 0; a.Field != nil && layer < a.Field.Layers; layer++ {
			for x, share := range a.Field.Row(layer, y) {
				if gap := share - b.Field.Row(layer, y)[x]; max(gap, -gap) > field.Tolerance {
					t.marks.Set(x, y, 1)
				}
			}
		}
		for at := 0; a.Grid != nil && at < len(marks)*a.Grid.Depth; at++ {
			marks[at%len(marks)] |= a.Grid.Row(y)[at] ^ b.Grid.Row(y)[at]
		}
		for _, word := range marks {
			n += bits.OnesCount64(word)
		}
	}
	return Picture{Layout: t.marks.Texture(planes.MaxTextureSide), Grid: t.marks, Colors: sameOrNot}, n
}
