package report

import (
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/state/palette"
)

// bars are of one width, from a least value on.
type bars struct {
	low, width int64
	heights    []float64
}

// add shares a weight out among the bars that a range of values overlaps.
func (b bars) add(low, high int64, weight float64) {
	for bar := (low - b.low) / b.width; bar <= (high-b.low)/b.width; bar++ {
		overlap := min(high, b.low+(bar+1)*b.width-1) - max(low, b.low+bar*b.width) + 1
		b.heights[bar] += weight * float64(overlap) / float64(high-low+1)
	}
}

// positions returns n points, a bar apart, from some share of the way through the first.
func (b bars) positions(n int, share float64) (x []float64) {
	for i := range n {
		x = append(x, float64(b.low)-0.5+(float64(i)+share)*float64(b.width))
	}
	return x
}

// FinalSizes draws the histogram of the final size, and over it the exact law if the session has it.
func FinalSizes(s *run.Session) chart.Panel {
	const mostBars = 125
	bins := slices.Collect(s.Histogram(plan.FinalSize).Bins())
	r := s.Result()
	last := bins[len(bins)-1]
	low, high := bins[0].Low, last.High
	var law []ensemble.Bin
	if s.Exact != nil {
		for k, chance := range s.Exact.Chances {
			size := int64(s.Exact.Least + k)
			if chance > 1e-6 {
				law = append(law, ensemble.Bin{Low: size})
				low = min(low, size)
				high = max(high, size)
			}
		}
	}
	width := max((high-low)/mostBars+1, last.High-last.Low+1)
	n := int((high-low)/width + 1)
	simulated := bars{low, width, make([]float64, n)}
	exact := bars{low, width, make([]float64, n)}
	for _, bin := range bins {
		simulated.add(bin.Low, bin.High, 100*float64(bin.Count)/float64(r.Runs))
	}
	panel := chart.Panel{Title: "final size", X: chart.Axis{Label: "cases, in bars of " + text.Grouped(width)}, Y: chart.Axis{Label: "% of runs"}}
	mean := r.Outcomes[plan.FinalSize].Mean
	if r.Runs > 1 {
		panel.Title += ": " + Percent(r.Outbreaks.Minor.Share) + " minor, " + Percent(r.Outbreaks.Major.Share) + " major"
		panel.Lines = []chart.Line{
			{Name: "simulated", X: simulated.positions(n+1, 0), Y: simulated.heights, Color: palette.Tint(palette.Line(0), 60), Style: chart.Bars},
			{Name: "mean", X: []float64{mean, mean}, Y: []float64{0, slices.Max(simulated.heights)}, Color: palette.Ink, Style: chart.Dashed},
		}
	}
	if s.Exact != nil {
		for _, bin := range law {
			exact.add(bin.Low, bin.Low, 100*s.Exact.Chances[int(bin.Low)-s.Exact.Least])
		}
		panel.Lines = append(panel.Lines, chart.Line{Name: "exact law", X: exact.positions(n, 0.5), Y: exact.heights, Color: palette.Line(1)})
	}
	return panel
}
