package engine

import (
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// Keep says what a Track should hold on to, beyond the outcomes.
type Keep struct {
	Samples bool `json:"samples"`
	Cycle   bool `json:"cycle"` // look for a recurrence; it needs gh, sampled at every step
}

// A Track follows the tallies of one run, and works out its outcomes.
type Track struct {
	Keep   `json:"keep"`
	Number int     `json:"number"` // of the run
	Step   int     `json:"step"`
	Counts []int64 `json:"counts"`
	// Cases counts infections, first cases included.
	Cases    int64 `json:"cases"`
	Peak     int64 `json:"peak"`
	PeakTime int64 `json:"peak_time"`
	Infected bool  `json:"infected"`
	// Duration is the time since which no infection is left, or else the present time.
	Duration int64 `json:"duration"`
	// Mass is the sum of Quarantined over the steps made, and PeakLoad is in thousandths.
	Quarantined    int64 `json:"quarantined"`
	QuarantineMass int64 `json:"mass"`
	PeakLoad       int64 `json:"peak_load"`
	// Samples has a row of the plan's columns for each multiple of Every.
	Samples []int64     `json:"samples"`
	Search  CycleSearch `json:"search"`
}

// StartTrack begins at time 0.
func StartTrack(p *plan.Plan, run int, keep Keep, first *Tally) Track {
	t := Track{Keep: keep, Number: run, Step: -1, Counts: slices.Clone(first.Counts), Cases: plan.Sum(first.Counts, p.Cases)}
	t.Add(p, first, false)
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
func (t *Track) Add(p *plan.Plan, tally *Tally, skimmed bool) {
	t.Step++
	infected := tally.Infected
	if !skimmed {
		copy(t.Counts, tally.Counts)
		t.Cases += tally.Infections
		infected = plan.Sum(t.Counts, p.Infected) > 0
	}
	if p.Network != nil {
		t.addLoad(p, tally)
	}
	if infected || t.Infected {
		t.Duration = int64(t.Step)
	}
	t.Infected = infected
	sampled := t.Step%p.Every == 0
	// Which other steps are counted depends on how the run was cut into spans, so they must not matter.
	if sampled || t.Step == p.Steps || !p.SkipsCounting() {
		if now := plan.Sum(t.Counts, p.Transmitting); now > t.Peak {
			t.Peak, t.PeakTime = now, int64(t.Step)
		}
	}
	if sampled && t.Keep.Samples {
		t.Samples = t.appendRow(p, t.Samples)
	}
	if t.Cycle && infected && float64(t.Step) >= p.LastPaintTime() {
		t.Search.add(tally)
	}
}

func (t *Track) addLoad(p *plan.Plan, tally *Tally) {
	if q := p.Network.Quarantine; q != nil && (t.Infected || !q.Endless) {
		t.QuarantineMass += t.Quarantined
	}
	w := p.Network.LoadWeights
	t.Quarantined = tally.Quarantined
	t.PeakLoad = max(t.PeakLoad, w[0]*plan.Sum(t.Counts, p.Transmitting)+w[1]*tally.Enclosed+w[2]*tally.Quarantined)
}

// Over reports whether no infection is left, and no quarantine that will end.
func (t *Track) Over(p *plan.Plan) bool {
	return !t.Infected && (t.Quarantined == 0 || p.Network.Quarantine.Endless)
}

// Record describes the run as if it ended now, reusing the memory of r.
func (t *Track) Record(p *plan.Plan, hash uint64, r *ensemble.Record) {
	r.Run = t.Number
	r.Hash = hash
	r.Final = t.Counts
	r.Going = t.Infected
	r.End = int64(t.Step)
	r.Outcomes = r.Outcomes[:0]
	if p.HasFinalSize() {
		r.Outcomes = append(r.Outcomes, t.Cases)
	}
	r.Outcomes = append(r.Outcomes, t.Peak, t.PeakTime, t.Duration)
	if n := p.Network; n != nil && p.GH == nil {
		mass := float64(t.QuarantineMass) / float64(p.Population)
		r.Outcomes = append(r.Outcomes, plan.ToFixed(mass), t.PeakLoad)
		if n.HasCost() {
			r.Outcomes = append(r.Outcomes, plan.ToFixed(mass+float64(n.CaseCost*float64(t.Cases))))
		}
	}
	if t.Cycle {
		r.Cycle = t.Search.Result(int(p.LastPaintTime()), t.Infected)
	}
	r.Samples = t.Samples
	if t.Keep.Samples && t.Step%p.Every != 0 {
		r.Samples = t.appendRow(p, r.Samples)
	}
}

func (t *Track) appendRow(p *plan.Plan, rows []int64) []int64 {
	rows = append(rows, t.Counts...)
	if p.HasFinalSize() {
		rows = append(rows, t.Cases)
	}
	if p.Network != nil && p.Network.Quarantine != nil {
		rows = append(rows, t.Quarantined)
	}
	return rows
}
