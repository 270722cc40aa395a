// Package palette gives compartments and states their colors, for plots, pictures and the window alike.
// The colors are Okabe and Ito's, which people with any common color blindness can tell apart.
package palette

import (
	"image/color"
	"slices"
)

var (
	blue      = rgb(0x0072B2)
	vermilion = rgb(0xD55E00)
	green     = rgb(0x009E73)
	orange    = rgb(0xE69F00)
	purple    = rgb(0xCC79A7)
	sky       = rgb(0x56B4E9)
	yellow    = rgb(0xF0E442)
	slate     = rgb(0x3B4048)
	silver    = rgb(0x999FA8)
	white     = rgb(0xFFFFFF)

	// sequence is the order in which colors are handed out.
	sequence = []color.RGBA{blue, vermilion, green, orange, purple, sky, slate, yellow, silver}
	// byName has the colors of the usual compartments. E (exposed) and L (latent) are two names for one.
	byName = map[string]color.RGBA{"S": blue, "I": vermilion, "R": green, "E": orange, "L": orange, "D": slate}
)

func rgb(hex uint32) color.RGBA {
	return color.RGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

// Line returns the color of the i-th of several lines that are not compartments. When the colors run out they
// come round again, paler each time.
func Line(i int) color.RGBA {
	round := i / len(sequence)
	return Blend(sequence[i%len(sequence)], white, round, round+2)
}

// A Scheme has the colors of the susceptible and the immune, which is all that differs from one use to another.
type Scheme struct {
	susceptible, immune color.RGBA
	// waned is what the stages of immunity go toward.
	waned color.RGBA
}

var (
	// Stored is for PNG state files. They are read by their colors, so these are part of that format.
	Stored = Scheme{susceptible: blue, immune: green, waned: rgb(0x00263F)}
	// Shown is for figures and the window. S is dark, I is middling and R is light, so that they differ on a poor
	// projector, and in gray.
	Shown = Scheme{susceptible: rgb(0x1B5AA0), immune: rgb(0x62CFA3), waned: rgb(0x2A9D7C)}
)

// Compartments returns the colors in which some compartments are shown.
func Compartments(names []string) []color.RGBA { return Shown.Compartments(names) }

// Compartments returns a different color for each compartment. The usual letters always get the same one.
func (s Scheme) Compartments(names []string) []color.RGBA {
	colors := make([]color.RGBA, len(names))
	for i, name := range names {
		c, usual := byName[name]
		if usual && !slices.Contains(colors, c) {
			colors[i] = c
		}
	}
	// The others take the colors of lines, in order, and pass over those that are taken.
	next := 0
	for i := range colors {
		if colors[i] != (color.RGBA{}) {
			continue
		}
		for slices.Contains(colors, Line(next)) {
			next++
		}
		colors[i] = Line(next)
	}
	for i, c := range colors {
		switch c {
		case blue:
			colors[i] = s.susceptible
		case green:
			colors[i] = s.immune
		}
	}
	return colors
}

// Stages returns a different color for each state of the Greenberg-Hastings model, given its numbers of infectious
// and immune stages. Susceptible cells have the color of S. Infected ones start pale and deepen to the color of I,
// then turn to that of R, and darken as immunity runs out.
func (s Scheme) Stages(infectious, immune int) []color.RGBA {
	colors := []color.RGBA{s.susceptible}
	add := func(c color.RGBA) {
		for slices.Contains(colors, c) { // With many stages, two blends can round to one color.
			c.B++
		}
		colors = append(colors, c)
	}
	for left := infectious - 1; left >= 0; left-- {
		add(Blend(vermilion, rgb(0xFFF2C0), left, infectious))
	}
	for past := range immune {
		add(Blend(s.immune, s.waned, past, immune))
	}
	return colors
}

// Blend returns the color that is part/whole of the way from a to b, with each channel rounded down.
func Blend(a, b color.RGBA, part, whole int) color.RGBA {
	mix := func(a, b uint8) uint8 { return uint8((int(a)*(whole-part) + int(b)*part) / whole) }
	return color.RGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 255}
}

// Scale returns the color of a value from 0 to 1. It runs from dark blue to yellow, and always grows lighter.
func Scale(v float64) color.RGBA { return along(v, rgb(0x0B1F4B), blue, rgb(0x5FB49C), yellow) }

// Alarm is a scale for risks. It runs from pale gray to dark red, and always grows darker.
func Alarm(v float64) color.RGBA {
	return along(v, rgb(0xEEF0F2), rgb(0xF5C45C), vermilion, rgb(0x6B1010))
}

// along returns the color that is a fraction of the way through some stops.
func along(v float64, stops ...color.RGBA) color.RGBA {
	const steps = 256 // There are so many shades from one stop to the next.
	shades := steps * (len(stops) - 1)
	shade := min(max(int(v*float64(shades)), 0), shades-1)
	stop := shade / steps
	return Blend(stops[stop], stops[stop+1], shade%steps, steps)
}

// Tint returns a color at so many hundredths of its strength, on white.
func Tint(c color.RGBA, percent int) color.RGBA { return Blend(white, c, percent, 100) }

// Ink is the color of lines that stand for no compartment.
var Ink = slate

// Accent is the color of a theory that is drawn over a simulation.
var Accent = rgb(0x8E2A7B)

// Flash is the color of a transmission along an edge.
var Flash = yellow
