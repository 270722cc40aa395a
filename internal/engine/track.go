package engine

import (
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/model"
)

// A Tally describes the state after a step.
type Tally struct {
	// Counts has the people in each compartment, and Infections the cases that the step made.
	Counts     []int64
	Infections int64
	// Infected says whether anyone is. It is all that a kernel fills in for a step whose counting it skips.
	Infected    bool
	Fingerprint planes.Fingerprint
	// Quarantined is the number of susceptibles who are in quarantine during the step to come.
	Quarantined int64
	// Load is that of the quarantine, in plan.LoadScale.
	Load int64
}

// NewTallies returns room for the tallies of n steps.
func NewTallies(n, compartments int) []Tally {
	tallies := make([]Tally, n)
	counts := make([]int64, n*compartments)
	for i := range tallies {
		tallies[i].Counts = counts[i*compartments : (i+1)*compartments]
	}
	return tallies
}

// Keep says what a Track should hold on to, beyond the outcomes.
type Keep struct {
	Samples bool `json:"samples"`
	// Cycle asks for a search for a state that recurs.
	Cycle bool `json:"cycle"`
}

// KeepFor returns what a run of a plan must keep for totals of some schema.
func KeepFor(p *plan.Plan, schema ensemble.Schema) Keep {
	return Keep{Samples: schema.Columns != 0, Cycle: schema.Single && p.SearchesCycle()}
}

// A Track follows the tallies of one run of a stepped model, and works out its outcomes. Its JSON is a stored format.
type Track struct {
	Keep `json:"keep"`
	// Number is that of the run.
	Number int     `json:"number"`
	Step   int     `json:"step"`
	Counts []int64 `json:"counts"`
	// Cases counts infections, first cases included.
	Cases int64 `json:"cases"`
	PeakTracker[int64, int64]
	Infected bool `json:"infected"`
	// Duration is the time since which no infection is left, or else the present time.
	Duration    int64 `json:"duration"`
	Quarantined int64 `json:"quarantined"`
	// Load is the present one. QuarantineMass is kept up by the engine of a model that has that outcome.
	Load           int64 `json:"load,omitempty"`
	QuarantineMass int64 `json:"mass"`
	PeakLoad       int64 `json:"peak_load"`
	// Samples has a row of the plan's columns for each multiple of Every.
	Samples []int64     `json:"samples"`
	Search  CycleSearch `json:"search"`
}

// StartTrack begins at time 0. Whoever is a case then counts, however they came to be one.
func StartTrack(p *plan.Plan, run int, keep Keep, first Tally) Track {
	t := Track{Keep: keep, Number: run, Step: -1, Counts: make([]int64, len(first.Counts))}
	first.Infections = plan.Sum(first.Counts, p.Cases)
	t.Add(p, &first)
	return t
}

// Clone returns a copy that can go on by itself.
func (t *Track) Clone() Track {
	clone := *t
	clone.Counts = slices.Clone(t.Counts)
	clone.Samples = slices.Clone(t.Samples)
	clone.Search = CycleSearch{History: slices.Clone(t.Search.History), Period: t.Search.Period}
	return clone
}

// Add takes in the next step.
func (t *Track) Add(p *plan.Plan, tally *Tally) {
	copy(t.Counts, tally.Counts)
	t.Cases += tally.Infections
	t.Quarantined = tally.Quarantined
	t.Load = tally.Load
	t.PeakLoad = max(t.PeakLoad, t.Load)
	t.AddUncounted(plan.Sum(t.Counts, p.Infected) > 0)

	sampled := t.Step%p.Every == 0
	// Where counting is skipped, which other steps are counted depends on how the run was cut into spans. So
	// those must not matter.
	if sampled || t.Step == p.Steps || !p.SkipsCounting() {
		t.ObservePrevalence(plan.Sum(t.Counts, p.Transmitting), int64(t.Step))
	}
	if sampled && t.Keep.Samples {
		t.Samples = t.AppendRow(p, t.Samples)
	}
	if t.Cycle && t.Infected && float64(t.Step) >= p.LastPaintTime() {
		t.Search.add(tally)
	}
}

// Searching reports whether the track still looks for a cycle, and so needs the fingerprints of the steps to come.
func (t *Track) Searching() bool { return t.Cycle && !t.Search.ended() }

// AddUncounted takes in a step between samples, of which it is known only whether anyone is infected after it.
func (t *Track) AddUncounted(infected bool) {
	t.Step++
	if infected || t.Infected {
		t.Duration = int64(t.Step)
	}
	t.Infected = infected
}

// Amend takes in the present step again, after a paint has changed its counts and added some cases.
func (t *Track) Amend(p *plan.Plan, tally *Tally) {
	copy(t.Counts, tally.Counts)
	t.Cases += tally.Infections
	t.Infected = plan.Sum(t.Counts, p.Infected) > 0
}

// Record describes the run as if it ended now, reusing the memory of r. It returns the row of outcomes, for a
// model to add its own.
func (t *Track) Record(p *plan.Plan, hash uint64, r *ensemble.Record) OutcomeRow[int64] {
	row := NewOutcomeRow(p, r.Outcomes)
	row.Set(plan.FinalSize, t.Cases)
	row.Set(plan.Peak, t.Peak)
	row.Set(plan.PeakTime, t.PeakTime)
	row.Set(plan.Duration, t.Duration)
	*r = ensemble.Record{
		Run: t.Number, Hash: hash, Final: t.Counts, FinalSize: t.Cases, Outcomes: row.Values,
		Going: t.Infected, End: int64(t.Step), Samples: t.Samples,
	}
	if t.Cycle {
		r.Cycle = t.Search.Result(int(p.LastPaintTime()), t.Infected)
	}
	if t.Keep.Samples && t.Step%p.Every != 0 {
		r.Samples = t.AppendRow(p, r.Samples)
	}
	return row
}

// AppendRow adds the present row of the time series to some rows.
func (t *Track) AppendRow(p *plan.Plan, rows []int64) []int64 {
	rows = append(rows, t.Counts...)
	if p.HasFinalSize() {
		rows = append(rows, t.Cases)
	}
	if p.Quarantines {
		rows = append(rows, t.Quarantined)
		if p.Also(model.Load) {
			rows = append(rows, t.Load*p.LoadUnits()/plan.LoadScale)
		}
	}
	return rows
}

// check refuses a track that a run of the plan, by its number, could not have had.
func (t *Track) check(p *plan.Plan, run int, keep Keep) error {
	now, people := int64(t.Step), int64(p.Population)
	mostQuarantined := int64(0)
	if p.Quarantines {
		mostQuarantined = people
	}
	rows := 0
	if keep.Samples {
		rows = t.Step/p.Every + 1
	}
	search := &t.Search
	switch {
	case t.Number != run || t.Keep != keep:
		return codec.Invalid("the number of its run, or what that keeps,")
	case !codec.Within(0, p.Steps, t.Step) || !codec.Within(0, now, t.PeakTime, t.Duration):
		return codec.Invalid("the times of its run")
	case !IsEveryone(p, t.Counts) || t.Infected != (plan.Sum(t.Counts, p.Infected) > 0) || !codec.Within(0, mostQuarantined, t.Quarantined):
		return codec.Invalid("the counts of its run")
	case min(t.Cases, t.QuarantineMass, t.Load, t.PeakLoad) < 0 || !codec.Within(0, people, t.Peak):
		return codec.Invalid("the outcomes of its run")
	case !areSamples(p, t.Samples, rows):
		return codec.Invalid("the samples of its run")
	case !codec.Within(0, len(search.History), search.Period) || len(search.History) > t.Step+1:
		return codec.Invalid("its search for a cycle")
	}
	return nil
}
