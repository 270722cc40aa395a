package report

import (
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/model"
)

// position returns the place on the axis that is some number of bars from the left edge. Edges lie halfway between
// whole numbers.
func position(b ensemble.Bars, barsFromLeft float64) float64 {
	return float64(b.Low) - 0.5 + barsFromLeft*float64(b.Width)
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
	sizes := s.Histogram(plan.FinalSize)
	likely := likelySizes(s.Exact)
	low, high := sizes.Range()
	for _, l := range likely {
		low = min(low, l.size)
		high = max(high, l.size)
	}
	bars := sizes.Bars(low, high, mostBars)
	panel := chart.Panel{
		Title: "final size",
		X:     chart.Axis{Label: "cases, in bars of " + text.Grouped(bars.Width)},
		Y:     chart.Axis{Label: "% of runs"},
	}
	if r.Runs > 1 {
		simulated := chart.Line{Name: "simulated", Color: palette.Tint(palette.Line(0), 60), Style: chart.Bars}
		for i, runs := range bars.Heights {
			simulated.X = append(simulated.X, position(bars, float64(i)))
			simulated.Y = append(simulated.Y, 100*runs/float64(r.Runs))
		}
		simulated.X = append(simulated.X, position(bars, float64(len(bars.Heights))))
		mean := r.Outcomes[plan.FinalSize].Mean
		panel.Title += ": " + describeSplit(r.Outbreaks)
		panel.Lines = []chart.Line{
			simulated,
			{Name: "mean", X: []float64{mean, mean}, Y: []float64{0, slices.Max(simulated.Y)}, Color: palette.Ink, Style: chart.Dashed},
		}
	}
	if s.Exact != nil {
		bars.Heights = make([]float64, len(bars.Heights))
		for _, l := range likely {
			bars.Add(l.size, 100*l.probability)
		}
		exact := chart.Line{Name: "exact law", Y: bars.Heights, Color: palette.Line(1)}
		for i := range bars.Heights {
			exact.X = append(exact.X, position(bars, float64(i)+0.5))
		}
		panel.Lines = append(panel.Lines, exact)
	}
	return panel
}

func describeSplit(o *model.Outbreaks) string {
	threshold := text.Grouped(o.Threshold)
	if o.OneHump {
		return "one hump, " + Percent(o.Major.Share) + " of runs from " + threshold + " up"
	}
	return Percent(o.Minor.Share) + " minor, " + Percent(o.Major.Share) + " major (from " + threshold + ")"
}
