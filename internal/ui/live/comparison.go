package live

import (
	"context"
	"errors"
	"image/color"
	"slices"
	"time"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/state/palette"
)

// A comparison is the source of view --compare. It steps one run on two back ends, and shows both beside their
// difference. The counts, the digest and the text under the pointer are those of the first.
type comparison struct {
	source
	second source
	// names are those of the back ends, and busy is the time that each has spent on steps.
	names [2]string
	busy  [2]time.Duration
	// lattices is nil until two lattices have been compared.
	lattices *latticeDifference
}

// In the picture of a difference, these are the colors of the sites that are equal and of those that are not.
var (
	equalColor   = palette.Ink
	unequalColor = palette.Scale(1)
)

// advance lets the first back end go as far as it will, and the second catch up.
func (c *comparison) advance(ctx context.Context, until float64, past *history) error {
	began := time.Now()
	err := c.source.advance(ctx, until, past)
	c.busy[0] += time.Since(began)

	began = time.Now()
	for err == nil && c.second.time() < c.time() {
		err = c.second.advance(ctx, c.time(), &history{})
	}
	c.busy[1] += time.Since(began)
	return err
}

func (c *comparison) follow(p *plan.Plan) error {
	return errors.Join(c.source.follow(p), c.second.follow(p))
}

func (c *comparison) close() {
	c.source.close()
	c.second.close()
}

func (c *comparison) fill(f *Frame) error {
	secondFrame := *f
	if err := errors.Join(c.source.fill(f), c.second.fill(&secondFrame)); err != nil {
		return err
	}
	if f.Pictures == nil {
		return c.compareCharts(f, &secondFrame)
	}
	first, second := f.Pictures[0], secondFrame.Pictures[0]
	first.Caption = c.caption(0, f.Unit)
	second.Caption = c.caption(1, f.Unit)
	difference, sites := c.difference(first, second)
	difference.Caption = "difference: none"
	if sites > 0 {
		difference.Caption = "DIFFERENCE: " + text.Count(sites, "place")
	}
	f.Pictures = []Picture{first, second, difference}
	return nil
}

// caption names a back end, and gives its speed over the time that it has spent on steps.
func (c *comparison) caption(backend int, unit string) string {
	seconds := max(c.busy[backend].Seconds(), 1e-9)
	return c.names[backend] + ": " + FormatRate(unit, c.time()/seconds) + " while it steps"
}

// compareCharts shows the last chart of each back end, and says in a title whether their digests are equal.
func (c *comparison) compareCharts(f, secondFrame *Frame) error {
	firstDigest, firstErr := c.source.digest()
	secondDigest, secondErr := c.second.digest()
	verdict := "; difference: none"
	if firstDigest != secondDigest {
		verdict = "; the digests DIFFER"
	}
	first := f.Charts[len(f.Charts)-1]
	second := secondFrame.Charts[len(secondFrame.Charts)-1]
	first.Title = c.caption(0, f.Unit)
	second.Title = c.caption(1, f.Unit) + verdict
	f.Charts = []chart.Panel{first, second}
	return errors.Join(firstErr, secondErr)
}

// difference returns a picture that marks the sites in which two pictures differ, and the number of those.
func (c *comparison) difference(a, b Picture) (marked Picture, sites int) {
	if a.Graph != nil {
		g := graphDifference(a.Graph, b.Graph)
		return Picture{Graph: g}, len(g.Front)
	}
	if c.lattices == nil {
		c.lattices = newLatticeDifference(a.Layout.Width, a.Layout.Height)
	}
	return c.lattices.update(a, b)
}

// graphDifference puts the nodes whose colors differ in front.
func graphDifference(a, b *Graph) *Graph {
	g := &Graph{
		Adjacency: a.Adjacency,
		Page:      a.Page,
		Wraps:     a.Wraps,
		Colors:    slices.Repeat([]color.RGBA{equalColor}, len(a.Colors)),
	}
	for v := range a.Colors {
		if a.Colors[v] != b.Colors[v] {
			g.Colors[v] = unequalColor
			g.Front = append(g.Front, int32(v))
		}
	}
	return g
}
