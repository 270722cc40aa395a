package fit

import (
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/observed"
	"github.com/epigpu/epigpu/internal/plan"
)

// These quantities can be observed, besides the compartments.
const (
	cumulativeCases = plan.CasesColumn
	newCases        = "new_cases"
)

// A series is what was observed of one quantity of the model.
type series struct {
	observed.Request
	points []observed.Point
	// The quantity is the sum of these columns of the model, or for incidence the growth of that in an interval.
	columns []int
	// For each point, these have the index into the problem's times of the start of its interval, and of its own time.
	startRows, endRows []int
}

// requests returns what --observe asks of the data. Without it, that is a line list's new cases, or else whatever
// is named like a compartment.
func requests(pairs []string, data *observed.Cases, compartments []string) ([]observed.Request, error) {
	if pairs == nil && data.IsLineList() {
		pairs = []string{newCases}
	}
	if pairs == nil {
		pairs = slices.DeleteFunc(slices.Clone(compartments), func(name string) bool { return !data.Has(name) })
	}
	if len(pairs) == 0 {
		return nil, fault.At("--observe", "missing: say what the data count, as in --observe I=%s, or give --line-list if each row is a case", data.Example())
	}
	var all []observed.Request
	for _, pair := range pairs {
		quantity, source, paired := strings.Cut(pair, "=")
		if paired && source == "" {
			return nil, fault.At("--observe", "%q names no column", pair)
		}
		r := observed.Request{Quantity: quantity, Source: source}
		switch quantity {
		case newCases:
			r.Measure = observed.Incidence
		case cumulativeCases:
			r.Measure = observed.Cumulative
		}
		all = append(all, r)
	}
	return all, nil
}

// isIncidence reports whether a pair of --observe is one of new cases.
func isIncidence(pair string) bool {
	quantity, _, _ := strings.Cut(pair, "=")
	return quantity == newCases
}

// modelColumns returns the columns of the model whose sum a quantity is. The column of cumulative cases follows
// those of the compartments.
func modelColumns(quantity string, compartments []string) ([]int, error) {
	if quantity == newCases {
		return []int{len(compartments)}, nil
	}
	known := append(slices.Clone(compartments), cumulativeCases)
	var columns []int
	for part := range strings.SplitSeq(quantity, "+") {
		if part == newCases {
			return nil, fault.At("--observe", "%s: %s counts over an interval, so it cannot be part of a sum; observe it by itself", quantity, newCases)
		}
		column := slices.Index(known, part)
		if column < 0 {
			return nil, fault.At("--observe", "the model has no %q%s", part, fault.Suggest(part, append(known, newCases)))
		}
		columns = append(columns, column)
	}
	return columns, nil
}

// readSeries takes each observed quantity from the data.
func (f *Problem) readSeries(data *observed.Cases) error {
	asked, err := requests(f.Observe, data, f.plan.Compartments)
	if err != nil {
		return err
	}
	for _, request := range asked {
		columns, err := modelColumns(request.Quantity, f.plan.Compartments)
		if err != nil {
			return err
		}
		read, err := data.Series(request)
		if err != nil {
			return err
		}
		request.Source = read.Source
		f.series = append(f.series, series{Request: request, points: read.Points, columns: columns})
		f.points += len(read.Points)
	}
	return data.CheckInterval()
}

// indexTimes lists the times at which the model is needed, and finds each point among them.
func (f *Problem) indexTimes() {
	f.times = []float64{0, f.end}
	for _, s := range f.series {
		for _, p := range s.points {
			f.times = append(f.times, p.Since, p.Time)
		}
		slices.Sort(f.times)
		f.times = slices.Compact(f.times)
	}
	for i := range f.series {
		s := &f.series[i]
		for _, p := range s.points {
			startRow, _ := slices.BinarySearch(f.times, p.Since)
			endRow, _ := slices.BinarySearch(f.times, p.Time)
			s.startRows = append(s.startRows, startRow)
			s.endRows = append(s.endRows, endRow)
		}
	}
}

// values returns the observed counts.
func (s *series) values() []float64 {
	values := make([]float64, len(s.points))
	for i, p := range s.points {
		values[i] = p.Value
	}
	return values
}
