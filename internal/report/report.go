// Package report turns results into what people read: summaries, tables and figures.
package report

import (
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/model"
)

// Columns returns a writer that lines up the cells between tabs. It needs a Flush.
func Columns(w io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(w, 0, 0, 3, ' ', 0) }

// Percent writes a share of 1 as a percentage.
func Percent(share float64) string { return text.Rounded(100*share) + "%" }

// Rate writes how much was done in a second, as "18.4 billion".
func Rate(work, seconds float64) string {
	rate := work / max(seconds, 1e-9)
	switch {
	case rate >= 1e15:
		return fmt.Sprintf("%.3g quadrillion", rate/1e15)
	case rate >= 1e12:
		return fmt.Sprintf("%.3g trillion", rate/1e12)
	case rate >= 1e9:
		return fmt.Sprintf("%.3g billion", rate/1e9)
	case rate >= 1e6:
		return fmt.Sprintf("%.3g million", rate/1e6)
	}
	return text.Rounded(rate)
}

// CentralRange returns the 2.5% and 97.5% quantiles of an outcome, between which 95% of the runs lie.
func CentralRange(o model.Outcome) (low, high float64) {
	return o.Quantiles["0.025"], o.Quantiles["0.975"]
}

// AppendNew adds to a list those of some items that it lacks.
func AppendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}
