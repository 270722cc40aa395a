package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/model"
)

// A Framing says what a figure shows of a time series. The zero value shows the usual.
type Framing struct {
	// Only names the columns to draw. The figure then has nothing else.
	Only []string `json:"only,omitempty"`
	// Shares divides counts by the population.
	Shares bool `json:"shares,omitempty"`
	Log    bool `json:"log,omitempty"`
	// From and To bound the stretch of time. To is 0 for the end of the run.
	From float64 `json:"from,omitempty"`
	To   float64 `json:"to,omitempty"`
}

// SetStretch reads a stretch of time, written as FROM:TO. Either may be left out.
func (f *Framing) SetStretch(stretch string) error {
	from, to, isPair := strings.Cut(stretch, ":")
	var badFrom, badTo error
	f.From, badFrom = arithmetic.Float(cmp.Or(from, "0"))
	f.To, badTo = arithmetic.Float(cmp.Or(to, "0"))
	if !isPair || badFrom != nil || badTo != nil || f.From < 0 || to != "" && f.To <= f.From {
		return fault.New("%q is not a stretch of time from an earlier to a later one, such as 20:80, 20: or :80", stretch)
	}
	return nil
}

// override takes whatever later flags ask for.
func (f *Framing) override(later Framing) {
	if later.Only != nil {
		f.Only = later.Only
	}
	f.Shares = f.Shares || later.Shares
	f.Log = f.Log || later.Log
	if later.HasStretch() {
		f.From, f.To = later.From, later.To
	}
}

// HasStretch reports whether only a part of the time is shown.
func (f Framing) HasStretch() bool { return f.From != 0 || f.To != 0 }

// Check refuses a column that none of some plans has, and a stretch of time that all of them end before.
func (f Framing) Check(plans ...*plan.Plan) error {
	var known []string
	length := 0.0
	for _, p := range plans {
		known = AppendNew(known, slices.Concat(p.Columns, p.Scenario.Also)...)
		length = max(length, p.Length())
	}
	for i, name := range f.Only {
		switch {
		case slices.Contains(f.Only[:i], name):
			return fault.At("--plot-only", "%s stands twice", name)
		case slices.Contains(known, name):
		case slices.Contains([]string{model.NewCases, model.Rt, model.Load}, name):
			return fault.At("--plot-only", "%s is a column only with --also %[1]s", name)
		default:
			return fault.At("--plot-only", "there is no column %q%s", name, fault.Suggest(name, known))
		}
	}
	return f.CheckEnd(length)
}

// CheckEnd refuses a stretch that begins after the last time that there is.
func (f Framing) CheckEnd(end float64) error {
	if f.From > 0 && f.From >= end {
		return fault.At("--plot-time", "there is nothing to draw after the time %s", text.Rounded(end))
	}
	return nil
}

// Frame applies the stretch of time and the scale to a panel over time.
func (f Framing) Frame(panel chart.Panel) chart.Panel {
	if f.HasStretch() {
		panel = panel.Between(f.From, cmp.Or(f.To, math.Inf(1)))
	}
	if f.Log {
		panel = panel.Logarithmic()
	}
	return panel
}

// Divisor returns what the numbers of a column are divided by.
func (f Framing) Divisor(p *plan.Plan, column string) float64 {
	if f.Shares && !isRt(p, column) {
		return float64(p.Population)
	}
	return 1
}

// Axis returns the vertical axis for a column.
func (f Framing) Axis(p *plan.Plan, column string) chart.Axis {
	if isRt(p, column) {
		return chart.Axis{Label: "reproduction number"}
	}
	label := "people"
	if f.Shares {
		label = "share of the population"
	}
	if isNewCases(p, column) {
		label += " in " + interval(p)
	}
	return chart.Axis{Label: label}
}

// interval words the time between samples.
func interval(p *plan.Plan) string {
	if p.Stepped {
		return text.Count(p.Every, "step")
	}
	return "a time of " + text.FormatFloat(p.Continuous.Interval)
}

// A compartment may have the name of a further column that is not asked for.
func isRt(p *plan.Plan, column string) bool       { return column == model.Rt && p.Also(column) }
func isNewCases(p *plan.Plan, column string) bool { return column == model.NewCases && p.Also(column) }
