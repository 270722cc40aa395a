package chart

import (
	"image/color"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// These are the grays of everything but the data.
var (
	ink       = color.Gray{Y: 0x22}
	paleInk   = color.Gray{Y: 0x60}
	gridColor = color.Gray{Y: 0xE6}
)

func textStyle(size vg.Length, c color.Color) text.Style {
	return text.Style{
		Color:   c,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: plot.DefaultTextHandler,
	}
}

// printable replaces with spaces the characters that would break a line, or that XML forbids. The SVG canvas escapes
// markup, such as < and &, by itself.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r == 0xFFFE || r == 0xFFFF {
			return ' '
		}
		return r
	}, s)
}

// truncate makes a text printable and, if it is wider than width, cuts it short and ends it with dots.
func truncate(style text.Style, s string, width vg.Length) string {
	s = printable(s)
	kept := []rune(s)
	for style.Width(s) > width && len(kept) > 0 {
		kept = kept[:len(kept)*19/20] // Dropping a twentieth at a time is quick even for a very long text.
		s = string(kept) + "..."
	}
	return s
}
