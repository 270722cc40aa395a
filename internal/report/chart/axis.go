package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// apply styles an axis, whose range the data has set, for a length on the page.
func (a Axis) apply(axis *plot.Axis, length vg.Length) {
	axis.Label.Text, axis.Label.Padding = printable(a.Label), 3
	axis.Label.TextStyle.Font = lettering(10, ink).Font
	axis.Label.TextStyle.Color = ink
	axis.Tick.Label.Font = lettering(9, ink).Font
	axis.Tick.Label.Color = ink
	axis.Color, axis.Tick.Color, axis.Tick.Length, axis.Padding = paleInk, paleInk, 3, 2
	if axis.Min > axis.Max { // no data
		axis.Min, axis.Max = 1, 1
	}
	switch {
	case a.Names != nil:
		axis.Min, axis.Max = -0.5, float64(len(a.Names))-0.5
		axis.Tick.Marker = nameTicks(a.Names, length)
	case a.Log:
		axis.Min = axis.Min / 1.15
		axis.Max = axis.Max * 1.15
		axis.Scale = plot.LogScale{}
		axis.Tick.Marker = plot.TickerFunc(logTicks)
	default:
		if axis.Max-axis.Min <= 1e-9*math.Abs(axis.Max) {
			axis.Max += max(math.Abs(axis.Max)/10, 1)
		}
		axis.Max += (axis.Max - axis.Min) / 50
		axis.Tick.Marker = plot.TickerFunc(evenTicks)
	}
}

// nameTicks labels as many of the positions as there is room for.
func nameTicks(names []string, length vg.Length) (ticks plot.ConstantTicks) {
	style, widest := lettering(9, ink), vg.Length(0)
	for _, name := range names {
		widest = max(widest, min(style.Width(name), 90))
	}
	for i := 0; i < len(names); i += 1 + int((widest+8)*vg.Length(len(names))/(length-90)) {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: fit(style, names[i], 90)})
	}
	return ticks
}

// Ticks returns at most about so many round numbers from low to high.
func Ticks(low, high float64, most int) (ticks []float64) {
	rough := (high - low) / float64(most)
	if !(rough > 0) || math.IsInf(rough, 0) {
		return []float64{low}
	}
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if step*factor >= rough {
			step *= factor
			break
		}
	}
	for i := math.Ceil(low/step - 1e-9); i*step <= high && len(ticks) <= most+1; i++ {
		ticks = append(ticks, i*step+0)
	}
	return ticks
}

func evenTicks(low, high float64) (ticks []plot.Tick) {
	for _, v := range Ticks(low, high, 7) {
		ticks = append(ticks, plot.Tick{Value: v, Label: Number(v)})
	}
	return ticks
}

func logTicks(low, high float64) (ticks []plot.Tick) {
	decades := math.Log10(high / low)
	if decades < 0.8 {
		return evenTicks(low, high)
	}
	for power := math.Floor(math.Log10(low)); power <= math.Log10(high); power++ {
		for _, digit := range []float64{1, 2, 5} {
			v := digit * math.Pow(10, power)
			if v >= low && v <= high && (digit == 1 || decades < 2.5) && int(power)%(1+int(decades/9)) == 0 {
				ticks = append(ticks, plot.Tick{Value: v, Label: Number(v)})
			}
		}
	}
	return ticks
}

// Number writes the value at a tick briefly, such as 250k.
func Number(v float64) string {
	size, suffix := math.Abs(v), ""
	switch {
	case size >= 1e12:
	case size >= 1e9:
		v, suffix = v/1e9, "G"
	case size >= 1e6:
		v, suffix = v/1e6, "M"
	case size >= 1e4:
		v, suffix = v/1e3, "k"
	}
	return strconv.FormatFloat(v, 'g', 6, 64) + suffix
}
