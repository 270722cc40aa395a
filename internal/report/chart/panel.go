package chart

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A legendEntry is a name, and the thumbnails that are drawn over each other to make its swatch.
type legendEntry struct {
	name       string
	thumbnails []plot.Thumbnailer
}

// draw draws the panel in an area. The title, the legend and any color bar take their room first.
func (panel Panel) draw(area draw.Canvas) error {
	p := plot.New()
	if panel.Heat == nil {
		grid := plotter.NewGrid()
		grid.Horizontal.Color = gridColor
		grid.Vertical.Color = gridColor
		p.Add(grid)
	}
	var legend []legendEntry
	for _, band := range panel.Bands {
		thumbnails, err := panel.addBand(p, band)
		if err != nil {
			return err
		}
		legend = append(legend, legendEntry{band.Name, thumbnails})
	}
	for _, line := range panel.Lines {
		thumbnails, err := panel.addLine(p, line)
		if err != nil {
			return err
		}
		legend = append(legend, legendEntry{line.Name, thumbnails})
	}

	panel.addDiscs(p)

	if panel.Title != "" {
		style := textStyle(11, ink)
		title := truncate(style, panel.Title, area.Size().X)
		area.FillText(style, vg.Point{X: area.Min.X, Y: area.Max.Y - 11}, title)
		area.Max.Y -= 15
	}
	legendHeight := drawLegend(area, legend)
	area.Max.Y -= legendHeight + 4
	if panel.Heat != nil {
		p.Add(panel.Heat)
		panel.Scale = panel.Heat.scale()
	} else if !panel.Y.Log && !panel.Y.Tight {
		p.Y.Min = min(p.Y.Min, 0)
		p.Y.Max = max(p.Y.Max, 0)
	}
	if panel.Scale != nil {
		barWidth := panel.Scale.drawColorBar(area)
		area.Max.X -= barWidth
	}
	if panel.Aspect != 0 {
		keepAspect(p, area, panel.Aspect)
	}
	panel.X.apply(&p.X, area.Size().X)
	panel.X.tiltNames(&p.X, area.Size().X)
	panel.Y.apply(&p.Y, 2*area.Size().Y) // Names that are stacked need less room than names side by side.
	if panel.Y.Log {
		area.Min.X += drawLabelBeside(area, &p.Y)
	}
	p.Draw(area)
	return nil
}

// drawLabelBeside takes the label from a vertical axis, draws it along the left of an area, and returns its width. On a
// logarithmic axis the library would make room for it near the top, and so squash the panel.
func drawLabelBeside(area draw.Canvas, axis *plot.Axis) vg.Length {
	const width, labelsBelow = 14, 30
	style := axis.Label.TextStyle
	style.Rotation, style.XAlign, style.YAlign = math.Pi/2, draw.XCenter, draw.YTop
	area.FillText(style, vg.Point{X: area.Min.X, Y: (area.Min.Y + labelsBelow + area.Max.Y) / 2}, axis.Label.Text)
	axis.Label.Text = ""
	return width
}

// keepAspect widens the ranges of both axes about their middles, until a unit of X is aspect times as long as one of Y.
func keepAspect(p *plot.Plot, area draw.Canvas, aspect float64) {
	const labelsWidth, labelsHeight, margin = 45, 35, 1.06
	width := float64(area.Size().X-labelsWidth) / aspect
	height := float64(area.Size().Y - labelsHeight)
	unitsPerPoint := margin * max((p.X.Max-p.X.Min)/width, (p.Y.Max-p.Y.Min)/height)
	widen := func(axis *plot.Axis, length float64) {
		middle, half := (axis.Min+axis.Max)/2, unitsPerPoint*length/2
		axis.Min, axis.Max = middle-half, middle+half
	}
	widen(&p.X, width)
	widen(&p.Y, height)
}

// drawLegend draws the entries that have names in rows along the top of an area, where they hide no data. It returns
// the height that they take.
func drawLegend(area draw.Canvas, entries []legendEntry) (height vg.Length) {
	const (
		swatchWidth  = 16
		swatchHeight = 8
		nameOffset   = swatchWidth + 4
		entryGap     = 12
		rowHeight    = 13
		maxRows      = 6
	)
	style := textStyle(9, ink)
	x := area.Max.X // The first entry finds no room here, and so starts a row.
	for _, entry := range entries {
		if entry.name == "" {
			continue
		}
		name := truncate(style, entry.name, area.Size().X-2*swatchWidth)
		width := nameOffset + style.Width(name)
		if x+width > area.Max.X {
			x = area.Min.X
			height += rowHeight
		}
		corner := vg.Point{X: x, Y: area.Max.Y - height + 2}
		if height > maxRows*rowHeight {
			area.FillText(style, corner, "and more")
			break
		}
		swatch := area
		swatch.Min = corner
		swatch.Max = corner.Add(vg.Point{X: swatchWidth, Y: swatchHeight})
		for _, thumbnail := range entry.thumbnails {
			thumbnail.Thumbnail(&swatch)
		}
		area.FillText(style, corner.Add(vg.Point{X: nameOffset, Y: 1}), name)
		x += width + entryGap
	}
	return height
}
