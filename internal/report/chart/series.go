package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// addLine adds a line to a plot, and returns what stands for it in the legend.
func (panel Panel) addLine(p *plot.Plot, l Line) (thumbs []plot.Thumbnailer, err error) {
	if l.Style == Bars {
		return panel.addBars(p, l)
	}
	points := panel.points(l.X, l.Y)
	if l.Style != Dots {
		line := &plotter.Line{XYs: thin(points), LineStyle: draw.LineStyle{Color: l.Color, Width: 1.6}}
		switch l.Style {
		case Dashed:
			line.Dashes, line.Width = []vg.Length{5, 3}, 1.3
		case Faint:
			line.Color = color.NRGBA{l.Color.R, l.Color.G, l.Color.B, 110}
			line.Width = 0.5
		default:
		}
		p.Add(line)
		thumbs = append(thumbs, line)
	}
	if l.Style == Dots || l.Style == Marked || len(points) == 1 {
		marks := &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: l.Color, Radius: 2.2, Shape: draw.CircleGlyph{}}}
		if len(points) > 200 {
			marks.Color = color.NRGBA{l.Color.R, l.Color.G, l.Color.B, 130}
			marks.Radius = 1.3
		}
		p.Add(marks)
		thumbs = append(thumbs, marks)
	}
	for i, margin := range l.Margins {
		x, y := l.X[i], l.Y[i]
		if bar := panel.points([]float64{x, x}, []float64{y - margin, y + margin}); len(bar) == 2 {
			p.Add(&plotter.Line{XYs: bar, LineStyle: draw.LineStyle{Color: l.Color, Width: 1}})
		}
	}
	return thumbs, nil
}

func (panel Panel) addBars(p *plot.Plot, l Line) ([]plot.Thumbnailer, error) {
	floor := 0.0
	if panel.Y.Log {
		floor = math.Inf(1)
		for _, y := range l.Y {
			if y > 0 {
				floor = min(floor, y/2)
			}
		}
	}
	x, y := []float64{l.X[0]}, []float64{floor}
	for i, height := range l.Y {
		x = append(x, l.X[i], l.X[i+1])
		y = append(y, max(height, floor), max(height, floor))
	}
	outline := panel.points(append(x, l.X[len(l.Y)]), append(y, floor))
	if len(outline) == 0 {
		return nil, nil
	}
	shape, err := filled(outline, l.Color)
	if err == nil {
		p.Add(shape)
	}
	return []plot.Thumbnailer{shape}, err
}
