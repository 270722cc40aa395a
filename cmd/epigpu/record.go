package main

import (
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/ui/record"
)

func (c *command) recordFlags() *record.Options {
	film := &record.Options{Frames: 100, Width: 900, Height: 600}
	c.text(&film.Path, "record", "FILE", "film what the window would show: .gif, or NAME.png for NAME-00000.png and so on")
	c.number(func(n int) { film.Frames = n }, "frames", 1, 100_000, "the most pictures in it (default 100)")
	c.pictureFlag("window", "their size (default 900x600)", &film.Width, &film.Height)
	c.flags.BoolVar(&film.Radial, "radial", false, "film the cities by their effective distance")
	c.relevant["radial"] = takes("travel-share")
	return film
}

func (c *command) checkRecording(film *record.Options, p *plan.Plan) error {
	if film.Path == "" {
		return c.needs("record", "frames", "window", "radial")
	}
	if c.stored() {
		return fault.At("--record", "a film is made in one go, with no checkpoint or shards")
	}
	if film.Radial && p.Structure != plan.Metapopulation {
		return fault.At("--radial", "only %s has cities", p.ModelsWith(func(t plan.Traits) bool { return t.Structure == plan.Metapopulation }))
	}
	if err := record.Check(film.Path); err != nil {
		return fault.Place("--record", err)
	}
	return c.checkFurtherOutput("--record", film.Path, p.Scenario)
}

// needs refuses any of some flags, which mean nothing without one that was not given.
func (c *command) needs(missing string, flags ...string) error {
	for _, name := range flags {
		if c.flags.Changed(name) {
			return fault.At("--"+name, "this would be ignored without --%s", missing)
		}
	}
	return nil
}
