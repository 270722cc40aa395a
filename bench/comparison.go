package bench

import (
	"cmp"
	"slices"
)

// A Spread is the median, the least and the most of some repeats.
type Spread struct {
	Value float64 `json:"value"`
	Least float64 `json:"least"`
	Most  float64 `json:"most"`
}

// spreadOf sorts the values. Of an even number, the upper of the middle two counts as the median.
func spreadOf(values []float64) Spread {
	slices.Sort(values)
	return Spread{Value: values[len(values)/2], Least: values[0], Most: values[len(values)-1]}
}

// A Timing is how long one program took on one workload.
type Timing struct {
	Work    string `json:"work"`
	Engine  string `json:"engine"`
	Command string `json:"command,omitempty"`
	// Repeats is the number of times that it was run.
	Repeats int `json:"repeats"`
	// Stepping is the seconds of the steps alone, and Whole is those of the process from its start to its exit.
	Stepping Spread  `json:"stepping_seconds"`
	Whole    *Spread `json:"whole_seconds,omitempty"`
	// Rate is the speed of the steps, in Unit.
	Rate float64 `json:"rate"`
	Unit string  `json:"unit"`
	// Result is the outcome by which the programs are known to have done the same work, such as the mean final size.
	Result *float64 `json:"result,omitempty"`

	// units is the amount of work that it did.
	units float64
}

// A Comparison sets epigpu beside a peer that does the same work with as many threads.
type Comparison struct {
	Work   string `json:"work"`
	Engine string `json:"engine"`
	Peer   string `json:"peer"`
	// Rate and PeerRate are the speeds of the steps, in Unit.
	Rate     float64 `json:"rate"`
	PeerRate float64 `json:"peer_rate"`
	Unit     string  `json:"unit"`
	// Stepping is the ratio of those rates. Whole is the ratio of the times of the whole commands.
	Stepping Speedup  `json:"stepping"`
	Whole    *Speedup `json:"whole,omitempty"`
}

// A Speedup is epigpu's speed as a multiple of a peer's. Its value compares the medians. Its least sets epigpu's slowest
// timing against the peer's fastest, and its most does the opposite.
type Speedup struct {
	Spread
	// Verdict is "slower", "faster", or "level" if the difference is within the noise.
	Verdict string `json:"verdict"`
}

// newSpeedup compares two spreads of seconds, the shorter of which is of so many repeats. The work is epigpu's amount of
// work as a multiple of the peer's.
func newSpeedup(ours, theirs Spread, repeats int, work float64) Speedup {
	ratio := Spread{
		Value: work * theirs.Value / ours.Value,
		Least: work * theirs.Least / ours.Most,
		Most:  work * theirs.Most / ours.Least,
	}
	// Timings of one sitting share some of their error, so a tenth is never clear of the noise. One or two timings
	// say little of the noise at all.
	margin := 1.1
	if repeats < 3 {
		margin = 1.5
	}
	switch {
	case ratio.Least > 1 && ratio.Value > margin:
		return Speedup{Spread: ratio, Verdict: "faster"}
	case ratio.Most < 1 && ratio.Value < 1/margin:
		return Speedup{Spread: ratio, Verdict: "slower"}
	}
	return Speedup{Spread: ratio, Verdict: "level"}
}

func compare(ours, theirs Timing) Comparison {
	repeats := min(ours.Repeats, theirs.Repeats)
	c := Comparison{
		Work:     ours.Work,
		Engine:   ours.Engine,
		Peer:     theirs.Engine,
		Rate:     ours.Rate,
		PeerRate: theirs.Rate,
		Unit:     ours.Unit,
		Stepping: newSpeedup(ours.Stepping, theirs.Stepping, repeats, ours.units/theirs.units),
	}
	// A whole command is not scaled by its amount of work, since its set-up does not depend on that.
	if ours.Whole != nil && theirs.Whole != nil {
		c.Whole = new(newSpeedup(*ours.Whole, *theirs.Whole, repeats, 1))
	}
	return c
}

// timing sums up a program's executions, each of which made so many runs.
func (p *program) timing(w *workload, runs int) Timing {
	// A clock may not resolve a very short time, and a time of 0 would make a rate infinite.
	const shortestTime = 1e-6
	var stepping, whole []float64
	for _, e := range p.executions {
		stepping = append(stepping, max(e.stepping, shortestTime))
		whole = append(whole, e.whole)
	}
	t := Timing{
		Work:     w.name,
		Engine:   p.name,
		Command:  p.command,
		Repeats:  len(p.executions),
		Stepping: spreadOf(stepping),
		Unit:     w.unit,
	}
	if whole[0] > 0 {
		t.Whole = new(spreadOf(whole))
	}
	unitsPerRun := w.unitsPerRun
	if result := p.executions[0].result; result != nil {
		t.Result = &result.mean
		unitsPerRun = cmp.Or(unitsPerRun, result.mean)
	}
	t.units = float64(runs) * unitsPerRun
	t.Rate = t.units / t.Stepping.Value
	return t
}

// addWorkload records the timings of a workload's programs, of which the first is of this build, and compares them.
func (r *Report) addWorkload(w *workload, programs []*program) {
	runs := programs[0].executions[0].runs
	timings := map[string]Timing{}
	for _, p := range programs {
		t := p.timing(w, runs)
		timings[p.name] = t
		r.Timings = append(r.Timings, t)
		r.Measurements = append(r.Measurements, t.measurement(runs))
	}
	var baselines []Comparison
	for _, p := range programs {
		switch {
		case p.isBaseline:
			baselines = append(baselines, compare(timings[p.over], timings[p.name]))
		case p.over != "":
			r.OtherComparisons = append(r.OtherComparisons, compare(timings[p.over], timings[p.name]))
		}
	}
	// The strongest baseline is the one that gives epigpu its worst ratio.
	sortFromWorst(baselines)
	if len(baselines) > 0 {
		r.Comparisons = append(r.Comparisons, baselines[0])
		r.OtherComparisons = append(r.OtherComparisons, baselines[1:]...)
		r.addTarget(baselines[0], w.atLeast)
	}
	sortFromWorst(r.Comparisons)
	sortFromWorst(r.OtherComparisons)
}

// measurement gives the rate of a timing of so many runs.
func (t Timing) measurement(runs int) Measurement {
	return Measurement{
		Work:   t.Work,
		Engine: t.Engine,
		Axis:   "runs",
		At:     runs,
		Unit:   t.Unit,
		Value:  t.Rate,
		Least:  t.units / t.Stepping.Most,
		Most:   t.units / t.Stepping.Least,
	}
}

// addTarget records whether a comparison reaches its target, if it has one. The small work of a quick run has none.
func (r *Report) addTarget(c Comparison, atLeast float64) {
	if atLeast == 0 || r.Quick {
		return
	}
	value := c.Stepping.Value
	r.Ratios = append(r.Ratios, Ratio{Name: c.Work + ", over " + c.Peer, Value: value, AtLeast: atLeast, Met: value >= atLeast})
}

func sortFromWorst(comparisons []Comparison) {
	slices.SortStableFunc(comparisons, func(a, b Comparison) int { return cmp.Compare(a.Stepping.Value, b.Stepping.Value) })
}
