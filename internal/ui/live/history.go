package live

import (
	"slices"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/run"
)

// A history holds samples of the counts so far, of which the last is always the present. When it fills up it drops
// every other sample, and from then on keeps samples further apart.
type history struct {
	times  []float64
	counts [][]float64
	// minInterval is the least time between samples, but for the last.
	minInterval float64
}

// maxHistory is the most samples that are kept. It is even, so that thinning keeps both the first and the last.
const maxHistory = 1200

func (h *history) add(time float64, counts []float64) {
	if h.replacesLast(time) {
		h.truncate(len(h.times) - 1)
	}
	h.times = append(h.times, time)
	h.counts = append(h.counts, counts)
	if len(h.times) <= maxHistory {
		return
	}
	const kept = maxHistory/2 + 1
	for i := range kept {
		h.times[i] = h.times[2*i]
		h.counts[i] = h.counts[2*i]
	}
	h.truncate(kept)
	h.minInterval = time / maxHistory * 2
}

// replacesLast reports whether a new sample takes the place of the last. It does if that is of the same time, as after
// an edit, or is too close to the one before it.
func (h *history) replacesLast(time float64) bool {
	n := len(h.times)
	if n > 0 && h.times[n-1] >= time {
		return true
	}
	return n > 1 && h.times[n-1]-h.times[n-2] < h.minInterval
}

func (h *history) truncate(samples int) {
	h.times = h.times[:samples]
	h.counts = h.counts[:samples]
}

// curves plots a copy of the samples.
func (h *history) curves(p *plan.Plan) chart.Panel {
	series := &run.Series{Times: slices.Clone(h.times)}
	for c := range h.counts[0] {
		column := run.Column{Name: p.Columns[c]}
		for _, counts := range h.counts {
			column.Mean = append(column.Mean, counts[c])
		}
		series.Columns = append(series.Columns, column)
	}
	return report.Curves(p, series, report.CurveNames(p))
}
