package report

import (
	"slices"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/model"
)

// bars are those of a histogram of whole numbers. Bar i holds the width values from low + i width on.
type bars struct {
	low, width int64
	heights    []float64
}

// newBars returns empty bars of some width, which cover the values from low to high.
func newBars(low, high, width int64) bars {
	return bars{low: low, width: width, heights: make([]float64, (high-low)/width+1)}
}

// add spreads a weight evenly over the values from low to high, and gives each bar its part.
func (b bars) add(low, high int64, weight float64) {
	firstBar := (low - b.low) / b.width
	lastBar := (high - b.low) / b.width
	for bar := firstBar; bar <= lastBar; bar++ {
		barLow := b.low + bar*b.width
		barHigh := barLow + b.width - 1
		overlap := min(high, barHigh) - max(low, barLow) + 1
		b.heights[bar] += weight * float64(overlap) / float64(high-low+1)
	}
}

// position returns the place on the axis that is some number of bars from the left edge. Edges lie halfway between
// whole numbers.
func (b bars) position(barsFromLeft float64) float64 {
	return float64(b.low) - 0.5 + barsFromLeft*float64(b.width)
}

// edges returns the left edge of each bar, and then the right edge of the last.
func (b bars) edges() (x []float64) {
	for i := range len(b.heights) + 1 {
		x = append(x, b.position(float64(i)))
	}
	return x
}

// centers returns the middle of each bar.
func (b bars) centers() (x []float64) {
	for i := range b.heights {
		x = append(x, b.position(float64(i)+0.5))
	}
	return x
}

// A likelySize is a final size whose exact probability is large enough to draw.
type likelySize struct {
	size        int64
	probability float64
}

// likelySizes lists those of a distribution, which may be nil.
func likelySizes(exact *model.Law) (sizes []likelySize) {
	const negligible = 1e-6
	if exact == nil {
		return nil
	}
	for k, probability := range exact.Chances {
		if probability > negligible {
			sizes = append(sizes, likelySize{size: int64(exact.Least + k), probability: probability})
		}
	}
	return sizes
}

// FinalSizes draws the histogram of the final size, and over it the exact distribution if the session has that.
func FinalSizes(s *run.Session) chart.Panel {
	const mostBars = 125
	r := s.Result()
	bins := slices.Collect(s.Histogram(plan.FinalSize).Bins())
	likely := likelySizes(s.Exact)
	lastBin := bins[len(bins)-1]
	low, high := bins[0].Low, lastBin.High
	for _, l := range likely {
		low = min(low, l.size)
		high = max(high, l.size)
	}
	// The session's own bins widen as the sizes grow. Narrower bars than those would show detail that it does not have.
	width := max((high-low)/mostBars+1, lastBin.High-lastBin.Low+1)

	panel := chart.Panel{
		Title: "final size",
		X:     chart.Axis{Label: "cases, in bars of " + text.Grouped(width)},
		Y:     chart.Axis{Label: "% of runs"},
	}
	if r.Runs > 1 {
		simulated := newBars(low, high, width)
		for _, bin := range bins {
			simulated.add(bin.Low, bin.High, 100*float64(bin.Count)/float64(r.Runs))
		}
		mean := r.Outcomes[plan.FinalSize].Mean
		tallest := slices.Max(simulated.heights)
		panel.Title += ": " + Percent(r.Outbreaks.Minor.Share) + " minor, " + Percent(r.Outbreaks.Major.Share) + " major"
		panel.Lines = []chart.Line{
			{Name: "simulated", X: simulated.edges(), Y: simulated.heights, Color: palette.Tint(palette.Line(0), 60), Style: chart.Bars},
			{Name: "mean", X: []float64{mean, mean}, Y: []float64{0, tallest}, Color: palette.Ink, Style: chart.Dashed},
		}
	}
	if s.Exact != nil {
		exact := newBars(low, high, width)
		for _, l := range likely {
			exact.add(l.size, l.size, 100*l.probability)
		}
		panel.Lines = append(panel.Lines, chart.Line{Name: "exact law", X: exact.centers(), Y: exact.heights, Color: palette.Line(1)})
	}
	return panel
}
