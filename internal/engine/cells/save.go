package cells

import (
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// Header implements engine.Run.
func (r *Run) Header() engine.Header {
	return engine.Header{Track: &r.Track, Layout: &codec.Layout{Name: "cells", Version: 1}}
}

// Save implements engine.Run. It lists the bit planes as one block, in a form that any back end takes.
func (r *Run) Save(c *codec.Codec) {
	if !c.Reading() {
		c.Note(r.readAll(func(band *planes.Grid) { codec.Block(c, band.Words) }))
		return
	}
	c.Note(r.Rewind(r.Track, func(g *planes.Grid) {
		codec.Block(c, g.Words)
		c.Require(c.Restoring() && areCells(r.Plan, g, r.Track.Counts), "its cells")
		if !c.Restoring() {
			clear(g.Words) // the kernel goes on to load them
		}
	}))
}

// Rewind puts the run where it once stood: with a track, and the cells that fill writes.
func (r *Run) Rewind(track engine.Track, fill func(*planes.Grid)) error {
	r.Track = track
	r.expectDenseSteps()
	r.painter.SkipPaints(r.Plan, r.Time())
	return r.Kernel.Load(func(g *planes.Grid) {
		fill(g)
		if r.Searching() {
			r.fingerprint = g.Fingerprint(0)
		}
	})
}

// areCells reports whether a grid has only known states, which come to some counts, and nothing in its padding.
func areCells(p *plan.Plan, g *planes.Grid, counts []int64) bool {
	last := g.Stride() - 1
	for i := last; i < len(g.Words); i += g.Stride() {
		if g.Words[i]&^g.CellMask(last) != 0 {
			return false
		}
	}
	histogram := g.Histogram(planes.MaxStates)
	unknown := histogram[p.Cells.States():]
	return codec.Within(0, 0, unknown...) && slices.Equal(census(p, histogram), counts)
}
