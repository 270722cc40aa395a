package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/model"
)

// Summary writes a result in words.
func Summary(w io.Writer, s *run.Session) error {
	p, r := s.Plan, s.Result()
	out := Columns(w)
	fmt.Fprintf(out, "%s\n%s\n", p.Title(), extent(p, r))
	fmt.Fprintf(out, "%s: %s\n%.3g s%s\n\n", r.Backend, r.Device, r.Seconds, speed(p, r))
	if r.Runs == 1 {
		writeSingleRun(out, p, r)
	} else {
		writeEnsemble(out, p, r)
	}
	if exact := r.Exact; exact != nil {
		fmt.Fprintf(out, "exact law\tfinal size %.4f, SD %.4f; no one infected %.6f; major outbreak %.6f\n",
			exact.Mean, exact.SD, exact.Chances[0], exact.Major)
	}
	if e := r.Extinction; e != nil && r.Runs > 1 {
		fmt.Fprintf(out, "extinction\tin %s of runs (%s to %s)\n", Percent(e.Share), Percent(e.CI[0]), Percent(e.CI[1]))
	}
	if r.HerdImmunity != nil {
		fmt.Fprintf(out, "R0\t%s\n", describeThreshold(p, r.Threshold))
	} else if r.RStart != nil {
		fmt.Fprintf(out, "threshold\tS0 p = %s; a major outbreak needs more than 1\n", text.Rounded(*r.RStart))
	}
	if r.Equilibrium != nil {
		fmt.Fprintf(out, "equilibrium\t%s\n", listCounts(p, r.Equilibrium))
	} else if p.MeanField {
		fmt.Fprint(out, "equilibrium\tnone is reached\n")
	}
	if r.Cities != nil {
		writeCities(out, r)
	}
	if r.Against != nil {
		writeAgainst(out, p, r)
	}
	fmt.Fprintf(out, "digest\t%s\n", r.Digest)
	return out.Flush()
}

// describeThreshold gives R0 and the herd immunity threshold, and the effective reproduction number at the start.
func describeThreshold(p *plan.Plan, t model.Threshold) string {
	if t.R0 == nil {
		return "infinite, as a case may never stop transmitting"
	}
	words := text.Rounded(*t.R0) + "; herd immunity from " + Percent(*t.HerdImmunity)
	if len(p.Susceptibles) > 1 {
		var names []string
		for _, c := range p.Susceptibles {
			names = append(names, p.Compartments[c])
		}
		words += ", if all of " + strings.Join(names, ", ") + " are immunized alike"
	}
	// A few initial cases lower R a little, which is no reason to give a second number.
	if t.RStart != nil && *t.RStart < 0.95*(*t.R0) {
		words += "; R is " + text.Rounded(*t.RStart) + " at the start, when not everyone is susceptible"
	}
	return words
}

// writeAgainst sets the result beside that of the matching mean-field equations.
func writeAgainst(out io.Writer, p *plan.Plan, r *model.Result) {
	a := r.Against
	fmt.Fprintf(out, "\nAgainst the well-mixed equations: %s.\nTheir R0 is %s.\n\t%s\tode\n", a.Matching, describeThreshold(p, a.Threshold), r.Model)
	for _, outcome := range p.Outcomes {
		if value, has := a.Outcomes[outcome.Name]; has {
			fmt.Fprintf(out, "%s\t%s\t%s\n", label(outcome.Name), text.Rounded(r.Outcomes[outcome.Name].Mean), text.Rounded(value))
		}
	}
	for _, name := range p.Compartments {
		fmt.Fprintf(out, "final %s\t%s\t%s\n", name, text.Rounded(r.Final[name]), text.Rounded(a.Final[name]))
	}
	fmt.Fprintln(out)
}

// length says how long the longest run was.
func length(p *plan.Plan, r *model.Result) string {
	if !p.Stepped {
		return text.Rounded(r.Time) + " time units"
	}
	return text.Count(int(r.Time), "step")
}

// extent says how much was simulated.
func extent(p *plan.Plan, r *model.Result) string {
	words := length(p, r)
	if r.Runs > 1 && p.UntilEnd {
		words = "up to " + words
	}
	if r.Runs > 1 {
		words = text.Count(r.Runs, "run") + " of " + words
	}
	if p.Scenario.Exits != "" {
		words += fmt.Sprintf(" in steps of %s, %s exits", text.FormatFloat(p.Continuous.TimeStep), p.Scenario.Exits)
	}
	if !p.MeanField {
		words += fmt.Sprintf(", seed %d", r.Seed)
	}
	if r.Partial {
		return "PARTIAL, interrupted after " + words
	}
	return words
}

// speed says how fast the work went, in words that follow its time. They may be empty.
func speed(p *plan.Plan, r *model.Result) string {
	switch {
	case r.Runs > 1:
		return ", " + Rate(float64(r.Runs), r.Seconds) + " runs a second"
	case p.Structure == plan.Field && r.Time > 0:
		timeStep := p.Continuous.TimeStep
		updates := float64(p.Population) * r.Time / timeStep
		return ", " + Rate(updates, r.Seconds) + " cell updates a second, in steps of " + text.FormatFloat(timeStep)
	case p.Structure == plan.Lattice && r.Time > 0:
		return ", " + Rate(float64(p.Population)*r.Time, r.Seconds) + " cell updates a second"
	}
	return ""
}

// listCounts gives the count of each compartment, in the plan's order.
func listCounts[T int64 | float64](p *plan.Plan, counts map[string]T) string {
	var parts []string
	for _, name := range p.Compartments {
		parts = append(parts, name+" "+text.Rounded(float64(counts[name])))
	}
	return strings.Join(parts, "   ")
}

// label returns the name of an outcome in words.
func label(outcome string) string { return strings.ReplaceAll(outcome, "_", " ") }

func writeSingleRun(out io.Writer, p *plan.Plan, r *model.Result) {
	fmt.Fprintf(out, "final\t%s\n", listCounts(p, r.Final))
	for _, outcome := range p.Outcomes {
		remark := ""
		if outcome.Name == plan.Duration && r.StillGoing > 0 {
			remark = ", and still going"
		}
		fmt.Fprintf(out, "%s\t%s%s\n", label(outcome.Name), text.Rounded(r.Outcomes[outcome.Name].Mean), remark)
	}
	if r.Extinct != nil {
		writeLongTermBehavior(out, p, r)
	}
}

// writeLongTermBehavior says whether a run of an excitable automaton died out, or came to a cycle.
func writeLongTermBehavior(out io.Writer, p *plan.Plan, r *model.Result) {
	switch {
	case *r.Extinct:
		fmt.Fprintf(out, "fate\textinct at step %s\n", text.Rounded(r.Outcomes[plan.Duration].Mean))
	case r.Cycle != nil:
		fmt.Fprintf(out, "fate\tperiod %d, after a transient of %s\n", r.Cycle.Period, text.Count(r.Cycle.Transient, "step"))
		fmt.Fprintf(out, "cycle mean\t%s\ncycle max\t%s\n", listCounts(p, r.Cycle.Mean), listCounts(p, r.Cycle.Max))
	case p.SearchesCycle():
		fmt.Fprintf(out, "fate\tno state recurs in the first %s\n", text.Count(min(int(r.Time), engine.MaxCycleSearch), "step"))
	default:
		fmt.Fprintf(out, "fate\tunknown; --every 1 looks for a period\n")
	}
}

func writeEnsemble(out io.Writer, p *plan.Plan, r *model.Result) {
	fmt.Fprintf(out, "\t95%% of runs lie in\tmedian\tSD\tmean\t%s confidence interval for the mean\n", Percent(r.Confidence))
	for _, outcome := range p.Outcomes {
		o := r.Outcomes[outcome.Name]
		mean, margin := text.PlusMinus(o.Mean, o.CI[1]-o.Mean)
		low, high := CentralRange(o)
		median := o.Quantiles[ensemble.Median.String()]
		fmt.Fprintf(out, "%s\t%s to %s\t%s\t%s\t%s\t%s\n", label(outcome.Name),
			text.Rounded(low), text.Rounded(high), text.Rounded(median), text.Rounded(o.SD), mean, margin)
	}
	fmt.Fprint(out, "The confidence interval says how well the mean is known, not what one outbreak may do.\n\n")
	writeQuantiles(out, p, r)
	if o := r.Outbreaks; o != nil {
		cases := text.Count(int(o.Threshold), "case")
		fmt.Fprintf(out, "minor outbreaks\t%s\n", describeOutbreaks(o.Minor, "under "+cases))
		fmt.Fprintf(out, "major outbreaks\t%s\n", describeOutbreaks(o.Major, cases+" or more"))
		if o.OneHump {
			fmt.Fprint(out, "\tThe sizes have only one hump, so this threshold does not divide two kinds of outbreak.\n")
		}
	}
	if r.StillGoing > 0 {
		fmt.Fprintf(out, "still going\t%s of runs, at their end\n", Percent(r.StillGoing))
	}
	fmt.Fprintf(out, "final, mean\t%s\n", listCounts(p, r.Final))
}

// writeQuantiles lists those that the scenario asks for.
func writeQuantiles(out io.Writer, p *plan.Plan, r *model.Result) {
	if p.Scenario.Quantiles == nil {
		return
	}
	asked := slices.Compact(slices.Sorted(slices.Values(p.Scenario.Quantiles)))
	writeRow := func(heading string, cell func(level string) string) {
		fmt.Fprint(out, heading)
		for _, probability := range asked {
			fmt.Fprint(out, "\t", cell(ensemble.LevelOf(probability).String()))
		}
		fmt.Fprintln(out)
	}
	writeRow("quantile", func(level string) string { return level })
	for _, outcome := range p.Outcomes {
		writeRow(label(outcome.Name), func(level string) string { return text.Rounded(r.Outcomes[outcome.Name].Quantiles[level]) })
	}
	fmt.Fprintln(out)
}

func describeOutbreaks(o model.Outbreak, sizes string) string {
	if o.Share == 0 {
		return "no run had " + sizes
	}
	return fmt.Sprintf("%s of runs had %s; mean size %s", Percent(o.Share), sizes, text.Rounded(o.MeanSize))
}
