// Package chart describes figures as plain data, and draws them as PNG, SVG or PDF.
package chart

import "image/color"

// A Figure is some panels under a title.
type Figure struct {
	Title, Subtitle string
	Panels          []Panel
}

// A Panel is one pair of axes.
type Panel struct {
	Title string
	X, Y  Axis
	Bands []Band
	Lines []Line
	Heat  *Heat
}

// An Axis is linear unless Log is set. A linear Y axis includes 0 unless Tight is set.
type Axis struct {
	Label      string
	Log, Tight bool
	// Names, if any, label the positions 0, 1, 2 and so on.
	Names []string
}

// A Style is how a line is drawn.
type Style int

// The styles.
const (
	Solid Style = iota
	Dashed
	Faint  // one of many
	Marked // solid, with a mark at each point
	Dots   // marks alone
	Bars   // X holds the edges, one more than Y has values
)

// A Line is a set of points. Points that its axes cannot show, such as NaN, are left out.
type Line struct {
	Name  string // in the legend, if not empty
	X, Y  []float64
	Color color.RGBA
	Style Style
	// Margins, if any, are half the lengths of error bars.
	Margins []float64
}

// A Band is the area between two lines.
type Band struct {
	Name         string
	X, Low, High []float64
	Color        color.RGBA
}

// A Heat is a table of values shown as colors. Its panel's axes name its columns and rows.
type Heat struct {
	Label  string
	Values [][]float64 // by row, from the bottom
	// Marked, if set, is the column and row of a cell to point out.
	Marked *[2]int
}
