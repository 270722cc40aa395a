// Package palette gives compartments and states their colors, for plots, pictures and the window alike.
// The colors are Okabe and Ito's, which people with any common color blindness can tell apart.
//
// A PNG state file is read by these colors, so they are part of that format.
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

	sequence = []color.RGBA{blue, vermilion, green, orange, purple, sky, slate, yellow, silver}
	byName   = map[string]color.RGBA{"S": blue, "I": vermilion, "R": green, "E": orange, "L": orange, "D": slate}
)

func rgb(hex uint32) color.RGBA {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

// Line returns the color of the i-th of several lines that are not compartments.
func Line(i int) color.RGBA {
	shade := i / len(sequence)
	return Blend(sequence[i%len(sequence)], rgb(0xFFFFFF), shade, shade+2)
}

// Compartments returns a different color for each compartment. The usual letters always get the same one.
func Compartments(names []string) []color.RGBA {
	colors := make([]color.RGBA, len(names))
	for i, name := range names {
		if c, usual := byName[name]; usual && !slices.Contains(colors, c) {
			colors[i] = c
		}
	}
	next := 0
	for i := range colors {
		for ; colors[i].A == 0; next++ {
			if c := Line(next); !slices.Contains(colors, c) {
				colors[i] = c
			}
		}
	}
	return colors
}

// Stages returns a different color for each state of gh: cells flare up pale, deepen to the color of I,
// turn to that of R, and darken as immunity runs out.
func Stages(infectious, immune int) []color.RGBA {
	colors := []color.RGBA{blue}
	add := func(c color.RGBA) {
		for slices.Contains(colors, c) {
			c.B++
		}
		colors = append(colors, c)
	}
	for left := infectious - 1; left >= 0; left-- {
		add(Blend(vermilion, rgb(0xFFF2C0), left, infectious))
	}
	for past := range immune {
		add(Blend(green, rgb(0x00263F), past, immune))
	}
	return colors
}

// Blend goes part/whole of the way from a to b.
func Blend(a, b color.RGBA, part, whole int) color.RGBA {
	mix := func(a, b uint8) uint8 { return uint8((int(a)*(whole-part) + int(b)*part) / whole) }
	return color.RGBA{mix(a.R, b.R), mix(a.G, b.G), mix(a.B, b.B), 255}
}

// Scale returns the color of a value from 0 to 1. It runs from dark blue to yellow, and always grows lighter.
func Scale(v float64) color.RGBA {
	const steps = 256
	stops := []color.RGBA{rgb(0x0B1F4B), blue, rgb(0x5FB49C), yellow}
	at := min(max(int(v*steps*3), 0), 3*steps-1)
	return Blend(stops[at/steps], stops[at/steps+1], at%steps, steps)
}

// Tint returns a color at so many hundredths of its strength, on white.
func Tint(c color.RGBA, percent int) color.RGBA { return Blend(rgb(0xFFFFFF), c, percent, 100) }

// Ink is the color of lines that stand for no compartment.
var Ink = slate

// Accent is the color of a theory that is drawn over a simulation.
var Accent = rgb(0x8E2A7B)

// Flash is the color of a transmission along an edge.
var Flash = yellow
