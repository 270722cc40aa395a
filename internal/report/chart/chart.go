// Package chart describes figures as plain data, and draws them as PNG, SVG or PDF with gonum/plot.
// Lengths on the page are in points, of which there are 72 to an inch.
package chart

import "image/color"

// A Figure is some panels under a title.
type Figure struct {
	Title, Subtitle string
	Panels          []Panel
	// Wide, if set, is a larger panel that has the whole width below the others.
	Wide *Panel
}

// A Panel is one pair of axes and what is drawn between them. Lines are drawn over bands, and each in its order.
type Panel struct {
	Title string
	X, Y  Axis
	Bands []Band
	Lines []Line
	Heat  *Heat
	// Discs are drawn over the lines.
	Discs []Disc
	// Scale, if set, explains the colors of the lines or the discs in a bar beside the panel.
	Scale *ColorScale
	// Aspect, if not 0, is the length of a unit of X over that of a unit of Y, as on a map.
	Aspect float64
}

// A Disc is a point with a size, in points of the page, and a color of its own.
type Disc struct {
	X, Y, Radius float64
	Color        color.RGBA
}

// A ColorScale gives colors to the values from Low to High.
type ColorScale struct {
	Label     string
	Low, High float64
	// Alarming chooses the colors in which high values stand out on a white page.
	Alarming bool
}

// An Axis is linear unless Log is set. A linear Y axis includes 0 unless Tight is set.
type Axis struct {
	Label      string
	Log, Tight bool
	// Range, if set, has the ends of a linear axis, in place of those of the data.
	Range *[2]float64
	// Names, if any, label the positions 0, 1, 2 and so on.
	Names []string
}

// A Style is how a line is drawn.
type Style int

// These are the styles.
const (
	Solid Style = iota
	Dashed
	Faint  // Faint is thin and translucent, for one line among many.
	Marked // Marked is solid, with a mark at each point.
	Dots   // Dots is the marks alone.
	Bars   // Bars is a histogram. X holds the edges of the bins, so it has one more value than Y.
)

// A Line is a set of points. Points that its axes cannot show, such as NaN, are left out.
type Line struct {
	Name  string // Name appears in the legend, unless it is empty.
	X, Y  []float64
	Color color.RGBA
	Style Style
	// Vital marks a line that the window gives an axis of its own, if the others would flatten it.
	Vital bool
	// Margins, if any, are half the lengths of error bars.
	Margins []float64
}

// A Band is the area between two lines.
type Band struct {
	Name         string
	X, Low, High []float64
	Color        color.RGBA
}

// A Heat is a heat map: a table of values shown as colors. Its panel's axes name its columns and rows.
type Heat struct {
	// Label names the color scale.
	Label string
	// Values holds the rows, from the bottom up. A cell that is NaN is left blank.
	Values [][]float64
	// Marked, if set, is the column and row of a cell to point out.
	Marked *[2]int
}
