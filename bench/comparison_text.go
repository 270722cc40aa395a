package bench

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/report"
)

// significant writes a number to so many significant digits, without an exponent.
func significant(value float64, digits int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64) // Any formatted number parses.
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

func multiple(ratio float64) string { return significant(ratio, 3) + "x" }

// bounds writes the least and the most in brackets, unless they are the same.
func (s Spread) bounds() string {
	if s.Least == s.Most {
		return ""
	}
	return fmt.Sprintf(" (%s to %s)", significant(s.Least, 2), significant(s.Most, 2))
}

// describe gives a dash for what was not measured.
func (s *Speedup) describe() string {
	if s == nil {
		return "-"
	}
	return multiple(s.Value) + s.bounds() + ", " + s.Verdict
}

// describeSeconds gives a dash for what was not measured.
func (s *Spread) describeSeconds() string {
	if s == nil {
		return "-"
	}
	return significant(s.Value, 3) + s.bounds()
}

// writeHeadline names the worst comparison, and gives the range of all of them.
func (r *Report) writeHeadline(out io.Writer) {
	worst := r.Comparisons[0]
	best := r.Comparisons[len(r.Comparisons)-1]
	fmt.Fprintf(out, "Worst: %s: %s the speed of %s.\n", worst.Work, multiple(worst.Stepping.Value), worst.Peer)
	fmt.Fprintf(out, "On one thread, over %s, stepping has %s to %s the speed of the strongest baseline.\n",
		text.Count(len(r.Comparisons), "workload"), multiple(worst.Stepping.Value), multiple(best.Stepping.Value))

	commands := slices.DeleteFunc(slices.Clone(r.Comparisons), func(c Comparison) bool { return c.Whole == nil })
	if len(commands) == 0 {
		return
	}
	byWhole := func(a, b Comparison) int { return cmp.Compare(a.Whole.Value, b.Whole.Value) }
	worst = slices.MinFunc(commands, byWhole)
	best = slices.MaxFunc(commands, byWhole)
	fmt.Fprintf(out, "Whole commands have %s to %s, and the worst is %s.\n", multiple(worst.Whole.Value), multiple(best.Whole.Value), worst.Work)
}

func writeComparisons(out io.Writer, title string, comparisons []Comparison) {
	if len(comparisons) == 0 {
		return
	}
	fmt.Fprintf(out, "\n%s\n  work\tepigpu's rate\tpeer\tstepping\twhole command\n", title)
	for _, c := range comparisons {
		fmt.Fprintf(out, "  %s\t%s %s\t%s\t%s\t%s\n", c.Work, report.Rate(c.Rate, 1), c.Unit, c.Peer, c.Stepping.describe(), c.Whole.describe())
	}
}

// writeTimings lists the programs of each workload under its name.
func (r *Report) writeTimings(out io.Writer) {
	for i, t := range r.Timings {
		if i == 0 || t.Work != r.Timings[i-1].Work {
			fmt.Fprintf(out, "\n%s, in %s\n  engine\trate\tseconds of stepping\tof the whole command\ttimings\tresult\n", t.Work, t.Unit)
		}
		result := "-"
		if t.Result != nil {
			result = text.Rounded(*t.Result)
		}
		fmt.Fprintf(out, "  %s\t%s\t%s\t%s\t%d\t%s\n", t.Engine, report.Rate(t.Rate, 1), t.Stepping.describeSeconds(), t.Whole.describeSeconds(), t.Repeats, result)
	}
}

// hasTimings reports whether a work is one of those that writeTimings lists.
func (r *Report) hasTimings(work string) bool {
	return slices.ContainsFunc(r.Timings, func(t Timing) bool { return t.Work == work })
}
