package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A key is an entry of a legend.
type key struct {
	name   string
	thumbs []plot.Thumbnailer
}

func (panel Panel) draw(area draw.Canvas) error {
	p := plot.New()
	if panel.Heat == nil {
		grid := plotter.NewGrid()
		grid.Horizontal.Color, grid.Vertical.Color = gridColor, gridColor
		p.Add(grid)
	}
	var keys []key
	for _, band := range panel.Bands {
		shape, err := panel.band(band)
		if err != nil {
			return err
		}
		p.Add(shape)
		keys = append(keys, key{band.Name, []plot.Thumbnailer{shape}})
	}
	for _, line := range panel.Lines {
		thumbs, err := panel.addLine(p, line)
		if err != nil {
			return err
		}
		keys = append(keys, key{line.Name, thumbs})
	}
	if panel.Title != "" {
		style := lettering(11, ink)
		area.FillText(style, vg.Point{X: area.Min.X, Y: area.Max.Y - 11}, fit(style, panel.Title, area.Size().X))
		area.Max.Y -= 15
	}
	area.Max.Y -= drawLegend(area, keys) + 4
	if panel.Heat != nil {
		area = panel.Heat.add(p, area)
	} else if !panel.Y.Log && !panel.Y.Tight {
		p.Y.Min, p.Y.Max = min(p.Y.Min, 0), max(p.Y.Max, 0)
	}
	panel.X.apply(&p.X, area.Size().X)
	panel.Y.apply(&p.Y, 2*area.Size().Y)
	p.Draw(area)
	return nil
}

// drawLegend sets the keys in rows along the top of an area, where they hide no data, and returns their height.
func drawLegend(area draw.Canvas, keys []key) (height vg.Length) {
	const swatch, rowHeight, mostRows = 16, 13, 6
	style, x := lettering(9, ink), area.Max.X
	for _, k := range keys {
		if k.name == "" {
			continue
		}
		name := fit(style, k.name, area.Size().X-2*swatch)
		width := swatch + 4 + style.Width(name)
		if x+width > area.Max.X {
			x, height = area.Min.X, height+rowHeight
		}
		corner := vg.Point{X: x, Y: area.Max.Y - height + 2}
		if height > mostRows*rowHeight {
			area.FillText(style, corner, "and more")
			break
		}
		box := draw.Canvas{Canvas: area.Canvas, Rectangle: vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: swatch, Y: 8})}}
		for _, thumb := range k.thumbs {
			thumb.Thumbnail(&box)
		}
		area.FillText(style, corner.Add(vg.Point{X: swatch + 4, Y: 1}), name)
		x += width + 12
	}
	return height
}

func (a Axis) shows(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) && (v > 0 || !a.Log) }

func (panel Panel) points(x, y []float64) (points plotter.XYs) {
	for i := range min(len(x), len(y)) {
		if panel.X.shows(x[i]) && panel.Y.shows(y[i]) {
			points = append(points, plotter.XY{X: x[i], Y: y[i]})
		}
	}
	return points
}

// thin keeps the lowest and highest of each stretch of a line that has more points than pixels.
func thin(points plotter.XYs) (kept plotter.XYs) {
	stretch := len(points) / 1500
	if stretch < 3 {
		return points
	}
	for from := 0; from < len(points); from += stretch {
		low, high := from, from
		for i := from; i < min(from+stretch, len(points)); i++ {
			if points[i].Y < points[low].Y {
				low = i
			} else if points[i].Y > points[high].Y {
				high = i
			}
		}
		kept = append(kept, points[min(low, high)], points[max(low, high)])
	}
	return append(kept, points[len(points)-1])
}

func filled(outline plotter.XYs, c color.Color) (*plotter.Polygon, error) {
	shape, err := plotter.NewPolygon(outline)
	if err == nil {
		shape.Color, shape.LineStyle.Width, shape.LineStyle.Color = c, 0, color.Transparent
	}
	return shape, err
}

func (panel Panel) band(b Band) (*plotter.Polygon, error) {
	outline := thin(panel.points(b.X, b.Low))
	high := thin(panel.points(b.X, b.High))
	for i := range high {
		outline = append(outline, high[len(high)-1-i])
	}
	return filled(outline, b.Color)
}
