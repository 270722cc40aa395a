package observed

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

// A window is the stretch of a timeline that is used, with both of its ends.
type window struct {
	start, until float64
	// end is the latest time in it that the table has.
	end float64
}

func (w window) holds(time float64) bool { return time >= w.start && time <= w.until }

// End returns how long after the start the data go on.
func (c *Cases) End() float64 { return c.window.end - c.window.start }

func (c *Cases) setWindow() error {
	l := c.times
	s := c.selection
	if s.LineList {
		c.dropTimesOfDay()
	}
	var err error
	c.window = window{start: l.origin(), until: math.Inf(1)}
	if s.Start != "" {
		c.window.start, err = l.parse("--start", s.Start)
		if err != nil {
			return err
		}
	}
	if s.Until != "" {
		c.window.until, err = c.parseUntil()
		if err != nil {
			return err
		}
	}
	known := l.distinct()
	first, last := known[0], known[len(known)-1]
	inside := slices.DeleteFunc(known, func(time float64) bool { return !c.window.holds(time) })
	switch {
	case first < c.window.start && s.Start == "":
		return fault.At(c.placeOf(first), "the time is before the start; set the start with --start")
	case c.window.until <= c.window.start:
		return fault.At("--until", "%s is not after the start, %s", s.Until, l.format(c.window.start))
	case len(inside) == 0 && last < c.window.start:
		return fault.At("--start", "%s is after the last time of %s, %s", s.Start, c.Path, l.format(last))
	case len(inside) == 0:
		return fault.At("--until", "no time of %s lies from %s to %s; they run from %s to %s", c.Path, l.format(c.window.start), s.Until, l.format(first), l.format(last))
	}
	c.window.end = inside[len(inside)-1]
	if c.End() > text.MaxTime {
		return fault.At(c.placeOf(c.window.end), "the time is far after the start; set the start with --start")
	}
	if s.LineList && s.Until != "" {
		c.extendToUntil()
	}
	if c.End() > text.MaxTime {
		return fault.At("--until", "%s is too far after the start", s.Until)
	}
	if s.Start == "" && len(inside) > 1 && first-c.window.start > 5*(c.window.end-first) {
		c.note("the model starts at 0, long before the first time, %s; --start sets another start", l.format(first))
	}
	return nil
}

// parseUntil reads the end of the window. Among dates, a day is taken whole, and a number counts days from the start.
func (c *Cases) parseUntil() (float64, error) {
	given := c.selection.Until
	until, err := c.times.parse("--until", given)
	if c.times.scale != dates {
		return until, err
	}
	if err != nil {
		const maxDays = 100_000
		days, numberErr := text.Float(given)
		if numberErr == nil && days < maxDays {
			return c.window.start + days, nil
		}
		return until, err
	}
	if isWhole(until) && until >= math.Floor(c.window.start) {
		until = math.Nextafter(until+1, until) // This is the last moment of that day.
	}
	return until, nil
}

// placeOf returns the first line that has some time.
func (c *Cases) placeOf(time float64) string {
	return c.times.cells.place(c.times.cells.of[slices.Index(c.times.values, time)])
}
