package ensemble

import (
	"math"
	"math/bits"
	"slices"
)

// Bars are those of a drawn histogram of whole numbers. Bar i holds the Width values from Low + i Width on.
type Bars struct {
	Low, Width int64
	Heights    []float64
}

// Range returns the least and the greatest of the values. There must be one.
func (h *Histogram) Range() (low, high int64) {
	ends := h.Quantiles([]Level{Minimum, Maximum})
	return int64(ends[0]), int64(ends[1])
}

// Bars counts the values in about so many bars at most, which cover those from low to high. The histogram's own bins widen
// as the values grow. Each bar is a whole number of the widest, so that it holds exactly the values that it claims to.
func (h *Histogram) Bars(low, high int64, most int) Bars {
	_, greatest := h.Range()
	widest := int64(1) << max(bits.Len64(uint64(greatest))-int(h.Bits), 0)
	low -= low % widest
	width := ((high-low)/int64(most)/widest + 1) * widest
	bars := Bars{Low: low, Width: width, Heights: make([]float64, (high-low)/width+1)}
	for bin := range h.Bins() {
		bars.Add(bin.Low, float64(bin.Count))
	}
	return bars
}

// Add adds a weight to the bar of a value.
func (b Bars) Add(value int64, weight float64) { b.Heights[(value-b.Low)/b.Width] += weight }

// HasOneHump reports whether there are enough values to tell, and they show no sign of two humps. A sign is a wide gap, or a
// valley between higher bars that chance would hardly make, in bars of any of several widths.
func (h *Histogram) HasOneHump(threshold int64) bool {
	const fewestValues = 50
	if h.Sum().N < fewestValues || h.hasGap(threshold) {
		return false
	}
	low, high := h.Range()
	hasValley := func(bars int) bool { return h.Bars(low, high, bars).hasValley() }
	return !slices.ContainsFunc([]int{4, 8, 16, 32, 64}, hasValley)
}

// hasGap reports whether half of the range is empty at the threshold, or a quarter of it anywhere, on a linear or a logarithmic
// scale. A straggler in a tail can leave a quarter empty too, so that gap must have a twentieth of the values on each side.
func (h *Histogram) hasGap(threshold int64) bool {
	low, high := h.Range()
	logLength := func(from, to int64) float64 { return math.Log1p(float64(to)) - math.Log1p(float64(from)) }
	all, below := float64(h.Sum().N), 0.0
	firstEmpty := low
	for bin := range h.Bins() {
		gap := bin.Low - firstEmpty
		if firstEmpty <= threshold && threshold <= bin.Low && 2*gap > high-low {
			return true
		}
		isWide := 4*gap > high-low || 4*logLength(firstEmpty, bin.Low) > logLength(low, high)
		if isWide && min(below, all-below) >= all/20 {
			return true
		}
		below += float64(bin.Count)
		firstEmpty = bin.High + 1
	}
	return false
}

// hasValley reports whether some bar is significantly lower than one on each side of it. The difference of two
// Poisson counts has their sum for its variance.
func (b Bars) hasValley() bool {
	const standardErrors = 3.5
	for i := 1; i < len(b.Heights)-1; i++ {
		rim := min(slices.Max(b.Heights[:i]), slices.Max(b.Heights[i+1:]))
		if rim-b.Heights[i] > standardErrors*math.Sqrt(rim+b.Heights[i]) {
			return true
		}
	}
	return false
}
