package main

import (
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/ui/record"
)

// recordFlags declares --record, and the flags that go with it.
func (c *command) recordFlags() *record.Options {
	film := &record.Options{Frames: 100, Width: 900, Height: 600}
	c.textFlag(&film.Path, "record", "FILE", "save what the window would show as a film: .gif, or NAME.png for NAME-00000.png and so on")
	c.intFlag(func(n int) { film.Frames = n }, "frames", 1, 100_000, "the most pictures in the film (default 100)")
	c.pixelSizeFlag("window", "the size of the film's pictures (default 900x600)", &film.Width, &film.Height)
	c.flags.BoolVar(&film.Radial, "radial", false, "in the film, arrange the cities by effective distance")
	c.showFor["radial"] = hasKey("travel-share")
	return film
}

func (c *command) checkRecording(film *record.Options, p *plan.Plan) error {
	if film.Path == "" {
		return c.refuseWithout("record", "frames", "window", "radial")
	}
	if c.stored() {
		return fault.At("--record", "a film is made in one go, with no checkpoint or shards")
	}
	hasCities := func(t plan.Traits) bool { return t.Structure == plan.Metapopulation }
	if film.Radial && !hasCities(p.Traits) {
		return fault.At("--radial", "only %s has cities", p.ModelsWith(hasCities))
	}
	if err := record.Check(film.Path); err != nil {
		return fault.Place("--record", err)
	}
	for _, input := range c.inputsOf(p.Scenario, &c.outputs) {
		if film.WritesPictureTo(input) {
			return fault.At("--record", "this would replace the input %s", input)
		}
	}
	return c.checkFurtherOutput("--record", film.Path, p.Scenario)
}
