package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// addLine adds a line to a plot, and returns the thumbnails that stand for it in the legend.
func (panel Panel) addLine(p *plot.Plot, l Line) (thumbnails []plot.Thumbnailer, err error) {
	if l.Style == Bars {
		return panel.addBars(p, l)
	}
	points := panel.visiblePoints(l.X, l.Y)
	if l.Style != Dots {
		for _, stretch := range panel.stretches(l) {
			p.Add(&plotter.Line{XYs: decimate(stretch), LineStyle: l.stroke()})
			if len(stretch) == 1 && len(points) > 1 && l.Style != Faint { // It has no neighbor to be joined to.
				p.Add(&plotter.Scatter{XYs: stretch, GlyphStyle: l.mark(len(points))})
			}
		}
		thumbnails = append(thumbnails, &plotter.Line{LineStyle: l.stroke()})
	}
	if l.Style == Dots || l.Style == Marked || len(points) == 1 { // A line of one point would not show.
		marks := &plotter.Scatter{XYs: points, GlyphStyle: l.mark(len(points))}
		p.Add(marks)
		thumbnails = append(thumbnails, marks)
	}
	panel.addErrorBars(p, l)
	return thumbnails, nil
}

// stretches cuts a line where it leaves a logarithmic Y axis, so that a fall to 0 is not bridged.
func (panel Panel) stretches(l Line) (stretches []plotter.XYs) {
	from := 0
	for i := 0; i <= len(l.Y); i++ {
		if i < len(l.Y) && (!panel.Y.Log || l.Y[i] > 0 || math.IsNaN(l.Y[i])) {
			continue
		}
		if from < min(i, len(l.X)) {
			stretches = append(stretches, panel.visiblePoints(l.X[from:], l.Y[from:i]))
		}
		from = i + 1
	}
	return stretches
}

// addDiscs adds the discs, each with a thin rim that sets a pale one off from the page.
func (panel Panel) addDiscs(p *plot.Plot) {
	if len(panel.Discs) == 0 {
		return
	}
	var points plotter.XYs
	for _, disc := range panel.Discs {
		point := plotter.XY{X: disc.X, Y: disc.Y}
		points = append(points, point, point)
	}
	p.Add(&plotter.Scatter{XYs: points, GlyphStyleFunc: func(i int) draw.GlyphStyle {
		disc := panel.Discs[i/2]
		if isRim := i%2 == 0; isRim {
			return draw.GlyphStyle{Color: paleInk, Radius: vg.Length(disc.Radius + 0.3), Shape: draw.CircleGlyph{}}
		}
		return draw.GlyphStyle{Color: disc.Color, Radius: vg.Length(disc.Radius), Shape: draw.CircleGlyph{}}
	}})
}

// stroke returns the pen that joins the line's points.
func (l Line) stroke() draw.LineStyle {
	switch l.Style {
	case Dashed:
		return draw.LineStyle{Color: l.Color, Width: 1.3, Dashes: []vg.Length{5, 3}}
	case Faint:
		return draw.LineStyle{Color: translucent(l.Color, 110), Width: 0.5}
	default:
		return draw.LineStyle{Color: l.Color, Width: 1.6}
	}
}

// mark returns the mark for each of so many points. Those of a crowd are small and translucent, to show its density.
func (l Line) mark(points int) draw.GlyphStyle {
	if points > 200 {
		return draw.GlyphStyle{Color: translucent(l.Color, 130), Radius: 1.3, Shape: draw.CircleGlyph{}}
	}
	return draw.GlyphStyle{Color: l.Color, Radius: 2.2, Shape: draw.CircleGlyph{}}
}

func translucent(c color.RGBA, alpha uint8) color.NRGBA {
	return color.NRGBA{R: c.R, G: c.G, B: c.B, A: alpha}
}

// addErrorBars adds those of a line's error bars whose two ends the axes can show.
func (panel Panel) addErrorBars(p *plot.Plot, l Line) {
	for i, margin := range l.Margins {
		x, y := l.X[i], l.Y[i]
		ends := panel.visiblePoints([]float64{x, x}, []float64{y - margin, y + margin})
		if len(ends) == 2 {
			p.Add(&plotter.Line{XYs: ends, LineStyle: draw.LineStyle{Color: l.Color, Width: 1}})
		}
	}
}

// addBars adds a histogram, as one polygon.
func (panel Panel) addBars(p *plot.Plot, l Line) ([]plot.Thumbnailer, error) {
	baseline := 0.0
	if panel.Y.Log { // This axis has no 0, so the bars stand on half the least height.
		baseline = math.Inf(1)
		for _, y := range l.Y {
			if y > 0 {
				baseline = min(baseline, y/2)
			}
		}
	}
	x := []float64{l.X[0]}
	y := []float64{baseline}
	for i, height := range l.Y {
		top := max(height, baseline)
		x = append(x, l.X[i], l.X[i+1])
		y = append(y, top, top)
	}
	x = append(x, l.X[len(l.Y)])
	y = append(y, baseline)

	outline := panel.visiblePoints(x, y)
	if len(outline) == 0 {
		return nil, nil
	}
	return addPolygon(p, outline, l.Color)
}

// addBand adds a band, as a polygon that goes out along its lower edge and back along its upper one.
func (panel Panel) addBand(p *plot.Plot, b Band) ([]plot.Thumbnailer, error) {
	lower := decimate(panel.visiblePoints(b.X, b.Low))
	upper := decimate(panel.visiblePoints(b.X, b.High))
	slices.Reverse(upper)
	return addPolygon(p, append(lower, upper...), b.Color)
}

// addPolygon adds a filled polygon without a border, and returns it as its own thumbnail.
func addPolygon(p *plot.Plot, outline plotter.XYs, fill color.Color) ([]plot.Thumbnailer, error) {
	polygon, err := plotter.NewPolygon(outline)
	if err != nil {
		return nil, err
	}
	polygon.Color = fill
	polygon.LineStyle.Width = 0
	polygon.LineStyle.Color = color.Transparent
	p.Add(polygon)
	return []plot.Thumbnailer{polygon}, nil
}

// visiblePoints pairs x with y, and leaves out the points that the axes cannot show.
func (panel Panel) visiblePoints(x, y []float64) (points plotter.XYs) {
	for i := range min(len(x), len(y)) {
		if panel.X.shows(x[i]) && panel.Y.shows(y[i]) {
			points = append(points, plotter.XY{X: x[i], Y: y[i]})
		}
	}
	return points
}

// decimate shortens a line that has far more points than the page has pixels, by min-max decimation: of each bucket
// of consecutive points it keeps the lowest and the highest, so that no peak is lost.
func decimate(points plotter.XYs) (kept plotter.XYs) {
	const buckets = 1500
	bucketSize := len(points) / buckets
	if bucketSize < 3 {
		return points
	}
	for bucket := range slices.Chunk(points, bucketSize) {
		lowest, highest := 0, 0
		for i, point := range bucket {
			if point.Y < bucket[lowest].Y {
				lowest = i
			} else if point.Y > bucket[highest].Y {
				highest = i
			}
		}
		kept = append(kept, bucket[min(lowest, highest)], bucket[max(lowest, highest)])
	}
	return append(kept, points[len(points)-1])
}
