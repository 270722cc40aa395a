package live

import (
	"slices"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/run"
)

// A history holds the counts so far. When it fills up it drops every other sample.
type history struct {
	times  []float64
	counts [][]float64
	gap    float64 // the least time between samples
}

const historyLength = 1200

func (h *history) add(time float64, counts []float64) {
	if n := len(h.times); n > 1 && h.times[n-1]-h.times[n-2] < h.gap || n > 0 && h.times[n-1] >= time {
		h.times, h.counts = h.times[:n-1], h.counts[:n-1] // the last sample is always the present
	}
	h.times = append(h.times, time)
	h.counts = append(h.counts, counts)
	if len(h.times) > historyLength {
		for i := range historyLength/2 + 1 {
			h.times[i], h.counts[i] = h.times[2*i], h.counts[2*i]
		}
		h.times = h.times[:historyLength/2+1]
		h.counts = h.counts[:historyLength/2+1]
		h.gap = time / historyLength * 2
	}
}

func (h *history) curves(p *plan.Plan) chart.Panel {
	series := &run.Series{Times: slices.Clone(h.times)}
	for c := range h.counts[0] {
		column := run.Column{Name: p.Columns[c]}
		for _, counts := range h.counts {
			column.Mean = append(column.Mean, counts[c])
		}
		series.Columns = append(series.Columns, column)
	}
	return report.Curves(p, series)
}
