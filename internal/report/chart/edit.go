package chart

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// This file makes panels from others. None changes the numbers of the panel that it is given.

// mapped returns the panel with a function applied to each of its lines, and to both edges of each band.
func (panel Panel) mapped(apply func(x, y []float64) (newX, newY []float64)) Panel {
	panel.Lines = slices.Clone(panel.Lines)
	panel.Bands = slices.Clone(panel.Bands)
	for i := range panel.Lines {
		line := &panel.Lines[i]
		line.X, line.Y = apply(line.X, line.Y)
	}
	for i := range panel.Bands {
		band := &panel.Bands[i]
		_, band.Low = apply(band.X, band.Low)
		band.X, band.High = apply(band.X, band.High)
	}
	return panel
}

// Scaled returns the panel with its heights multiplied by a factor.
func (panel Panel) Scaled(factor float64) Panel {
	return panel.mapped(func(x, y []float64) ([]float64, []float64) {
		return x, floats.ScaleTo(make([]float64, len(y)), factor, y)
	})
}

// Between returns the part of a panel from one X to another, of which the second may be infinite. X must rise along
// each line. A line that crosses an end is cut there, by linear interpolation.
func (panel Panel) Between(from, to float64) Panel {
	var whole []Line
	end := from
	for _, line := range panel.Lines {
		if line.Style == Dots {
			line.Y = slices.Clone(line.Y)
			for i, x := range line.X {
				if x < from || x > to {
					line.Y[i] = math.NaN()
				}
			}
		}
		whole = append(whole, line)
		for _, x := range line.X {
			end = max(end, x)
		}
	}
	panel = panel.mapped(func(x, y []float64) ([]float64, []float64) { return cut(x, y, from, to) })
	for i, line := range whole {
		if line.Style == Dots { // Nothing lies between dots.
			panel.Lines[i] = line
		}
	}
	if math.IsInf(to, 1) {
		to = end
	}
	if to > from {
		panel.X.Range = &[2]float64{from, to}
	}
	return panel
}

func cut(x, y []float64, from, to float64) (keptX, keptY []float64) {
	for i := range min(len(x), len(y)) {
		for _, end := range []float64{from, to} {
			if i > 0 && x[i-1] < end && end < x[i] {
				keptX = append(keptX, end)
				keptY = append(keptY, y[i-1]+(y[i]-y[i-1])*(end-x[i-1])/(x[i]-x[i-1]))
			}
		}
		if from <= x[i] && x[i] <= to {
			keptX = append(keptX, x[i])
			keptY = append(keptY, y[i])
		}
	}
	return keptX, keptY
}

// Logarithmic returns the panel with a logarithmic Y axis. That leaves out what is less than a hundred-millionth of the
// highest value, since the solution of equations falls without end. A band that reaches 0 stands on the foot of the axis.
func (panel Panel) Logarithmic() Panel {
	const span = 1e8
	var all []float64
	panel.mapped(func(x, y []float64) ([]float64, []float64) {
		all = append(all, y...)
		return x, y
	})
	panel.Y.Log = true
	all = slices.DeleteFunc(all, func(v float64) bool { return !panel.Y.shows(v) })
	if len(all) == 0 {
		return panel
	}
	foot := max(slices.Min(all), slices.Max(all)/span)
	replaceLow := func(by float64) Panel {
		return panel.mapped(func(x, y []float64) ([]float64, []float64) {
			y = slices.Clone(y)
			for i, v := range y {
				if v < foot {
					y[i] = by
				}
			}
			return x, y
		})
	}
	panel.Lines, panel.Bands = replaceLow(0).Lines, replaceLow(foot).Bands
	return panel
}
