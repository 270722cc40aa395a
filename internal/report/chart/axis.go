package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// These are about the most ticks that a linear scale gets, and a logarithmic one.
const maxTicks, maxLogTicks = 7, 9

// shows reports whether a value has a position on the axis.
func (a Axis) shows(v float64) bool {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return false
	}
	return v > 0 || !a.Log
}

// apply styles an axis whose range the data has set, widens that range a little, and chooses the ticks. The length is
// the room that there is for names.
func (a Axis) apply(axis *plot.Axis, length vg.Length) {
	axis.Label.Text = printable(a.Label)
	axis.Label.Padding = 3
	axis.Label.TextStyle.Font = textStyle(10, ink).Font
	axis.Label.TextStyle.Color = ink
	axis.Tick.Label.Font = textStyle(9, ink).Font
	axis.Tick.Label.Color = ink
	axis.Tick.Color = paleInk
	axis.Tick.Length = 3
	axis.Color = paleInk
	axis.Padding = 2
	if axis.Min > axis.Max { // There is no data.
		axis.Min, axis.Max = 1, 1
	}
	switch {
	case a.Names != nil:
		axis.Min = -0.5
		axis.Max = float64(len(a.Names)) - 0.5
		axis.Tick.Marker = nameTicks(a.Names, length)
	case a.Range != nil:
		axis.Min, axis.Max = a.Range[0], a.Range[1]
		axis.Tick.Marker = plot.TickerFunc(linearTicks)
	case a.Log:
		axis.Min /= 1.15
		axis.Max *= 1.15
		axis.Scale = plot.LogScale{}
		axis.Tick.Marker = plot.TickerFunc(logTicks)
	default:
		if axis.Max-axis.Min <= 1e-9*math.Abs(axis.Max) { // The data is constant.
			axis.Max += max(math.Abs(axis.Max)/10, 1)
		}
		axis.Max += (axis.Max - axis.Min) / 50
		axis.Tick.Marker = plot.TickerFunc(linearTicks)
	}
}

// maxNameWidth is the width to which a name is cut.
const maxNameWidth = 130

// tiltNames slants the names of a horizontal axis, if they are words for which there is no room side by side.
func (a Axis) tiltNames(axis *plot.Axis, length vg.Length) {
	const tiltedWidth = 12
	if widestName(a.Names) <= 3*tiltedWidth || len(nameTicks(a.Names, length)) == len(a.Names) {
		return
	}
	axis.Tick.Label.Rotation = math.Pi / 5
	axis.Tick.Label.XAlign, axis.Tick.Label.YAlign = draw.XRight, draw.YTop
	axis.Tick.Marker = spacedNames(a.Names, length, tiltedWidth)
}

func widestName(names []string) (widest vg.Length) {
	style := textStyle(9, ink)
	for _, name := range names {
		widest = max(widest, min(style.Width(name), maxNameWidth))
	}
	return widest
}

// nameTicks labels the positions at even intervals, as many as there is room for.
func nameTicks(names []string, length vg.Length) plot.ConstantTicks {
	return spacedNames(names, length, widestName(names))
}

// spacedNames is nameTicks for names that each take some width of the axis.
func spacedNames(names []string, length, width vg.Length) (ticks plot.ConstantTicks) {
	const (
		gap      = 8  // Names are at least this far apart.
		reserved = 90 // The other axis and its labels take about this much of the length.
	)
	needed := (width + gap) * vg.Length(len(names))
	interval := 1 + int(needed/(length-reserved))
	for i := 0; i < len(names); i += interval {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: truncate(textStyle(9, ink), names[i], maxNameWidth)})
	}
	return ticks
}

// Ticks returns the round numbers from low to high. They are the multiples of the smallest step, of 1, 2 or 5 times
// a power of ten, that cuts the range into no more than most intervals. An empty or infinite range has low alone.
func Ticks(low, high float64, most int) (ticks []float64) {
	minStep := (high - low) / float64(most)
	if minStep <= 0 || math.IsNaN(minStep) || math.IsInf(minStep, 0) {
		return []float64{low}
	}
	step := math.Pow(10, math.Floor(math.Log10(minStep)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if step*factor >= minStep {
			step *= factor
			break
		}
	}
	first := math.Ceil(low/step - 1e-9) // Rounding must not lose a tick at low itself.
	for i := first; i*step <= high; i++ {
		if len(ticks) > most+1 { // In a range that is narrow for its size, i is too large for i++ to change it.
			break
		}
		ticks = append(ticks, i*step+0) // Adding 0 turns -0 into 0.
	}
	return ticks
}

func linearTicks(low, high float64) []plot.Tick { return labeled(Ticks(low, high, maxTicks)) }

func logTicks(low, high float64) []plot.Tick { return labeled(LogTicks(low, high, maxLogTicks)) }

func labeled(values []float64) (ticks []plot.Tick) {
	for _, v := range values {
		ticks = append(ticks, plot.Tick{Value: v, Label: Number(v)})
	}
	return ticks
}

// LogTicks returns the powers of ten from low to high, of which a long range skips some to have about so many at most. A
// short range also gets their doubles and fivefolds.
func LogTicks(low, high float64, most int) (ticks []float64) {
	decades := math.Log10(high / low)
	if decades < 0.8 {
		return Ticks(low, high, min(most, maxTicks))
	}
	digits := []float64{1}
	if 3.6*decades < float64(most) {
		digits = []float64{1, 2, 5}
	}
	interval := 1 + int(decades/float64(most))
	for power := math.Floor(math.Log10(low)); power <= math.Log10(high); power++ {
		if int(power)%interval != 0 {
			continue
		}
		for _, digit := range digits {
			v := digit * math.Pow(10, power)
			if v >= low && v <= high {
				ticks = append(ticks, v)
			}
		}
	}
	return ticks
}

// Number writes the value at a tick briefly, such as 250k, to at most six significant digits.
func Number(v float64) string {
	size := math.Abs(v)
	unit, suffix := 1.0, ""
	switch {
	case size >= 1e12: // It is written with an exponent.
	case size >= 1e9:
		unit, suffix = 1e9, "G"
	case size >= 1e6:
		unit, suffix = 1e6, "M"
	case size >= 1e4:
		unit, suffix = 1e3, "k"
	}
	return strconv.FormatFloat(v/unit, 'g', 6, 64) + suffix
}
