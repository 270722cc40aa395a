package engine

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/plan"
)

// A Timeline follows a run in continuous time, and works out its outcomes.
type Timeline struct {
	Time   float64
	Counts []int64
	// Cases counts infections, first cases included, and Infected those who are so now.
	Cases, Infected int64
	Transmitting    int64
	PeakTracker[int64, float64]

	plan      *plan.Plan
	roles     []role
	clearedAt float64
	samples   []int64
	sampled   int
	// due is the time of the next sample, or infinite if none are kept.
	due    float64
	budget plan.SampleBudget
	err    error
}

// A role has a 1 for each set that a compartment is in, so that a move needs no branch.
type role struct{ transmitting, infected int64 }

// Start begins a run at time 0.
func (t *Timeline) Start(p *plan.Plan, counts []int64, samples bool) {
	*t = Timeline{Counts: append(t.Counts[:0], counts...), Cases: plan.Sum(counts, p.Cases), samples: t.samples[:0], roles: t.roles, budget: t.budget}
	t.Follow(p)
	if !samples {
		t.due = math.Inf(1)
	}
}

// Follow goes on under a plan whose roles may have changed.
func (t *Timeline) Follow(p *plan.Plan) {
	t.plan, t.roles = p, t.roles[:0]
	for c := range p.Compartments {
		in := func(compartments []int) int64 {
			if slices.Contains(compartments, c) {
				return 1
			}
			return 0
		}
		t.roles = append(t.roles, role{in(p.Transmitting), in(p.Infected)})
	}
	t.Transmitting = plan.Sum(t.Counts, p.Transmitting)
	t.Infected = plan.Sum(t.Counts, p.Infected)
	t.ObservePrevalence(t.Transmitting, t.Time)
}

// AdvanceClock moves the clock on. A sample shows the state after everything that happens at its time.
func (t *Timeline) AdvanceClock(time float64) {
	t.Time = time
	if t.due < time {
		t.sample()
	}
}

// Err returns why the samples could not be kept. An engine's Advance ends with it.
func (t *Timeline) Err() error { return t.err }

func (t *Timeline) sample() {
	t.err = t.budget.Allow(t.plan, t.Time)
	if t.err != nil {
		t.due = math.Inf(1)
	}
	for t.due < t.Time {
		t.samples = append(append(t.samples, t.Counts...), t.Cases)
		t.sampled++
		t.due = t.plan.SampleTime(t.sampled)
	}
}

// Move takes some people from one compartment to another, now.
func (t *Timeline) Move(from, to int, people int64) {
	a, b := &t.roles[from], &t.roles[to]
	t.Counts[from] -= people
	t.Counts[to] += people
	if t.Infected > 0 {
		t.clearedAt = t.Time
	}
	t.Infected += (b.infected - a.infected) * people
	t.Transmitting += (b.transmitting - a.transmitting) * people
	t.ObservePrevalence(t.Transmitting, t.Time)
}

// NextSample returns the time of the next sample, which may be never.
func (t *Timeline) NextSample() float64 { return t.due }

// Effect returns what a move adds to the infected, and to those who transmit.
func (t *Timeline) Effect(from, to int) (infected, transmitting int64) {
	return t.roles[to].infected - t.roles[from].infected, t.roles[to].transmitting - t.roles[from].transmitting
}

// Set replaces all the counts at once.
func (t *Timeline) Set(counts []int64) {
	copy(t.Counts, counts)
	if t.Infected > 0 {
		t.clearedAt = t.Time
	}
	t.Transmitting = plan.Sum(counts, t.plan.Transmitting)
	t.Infected = plan.Sum(counts, t.plan.Infected)
	t.ObservePrevalence(t.Transmitting, t.Time)
}

// Record describes the run as if it ended now, reusing the memory of r.
func (t *Timeline) Record(run int, hash uint64, r *ensemble.Record) {
	duration := t.clearedAt
	if t.Infected > 0 {
		duration = t.Time
	}
	row := NewOutcomeRow(t.plan, r.Outcomes)
	row.Set(plan.FinalSize, t.Cases)
	row.Set(plan.Peak, t.Peak)
	row.Set(plan.PeakTime, plan.ToFixed(t.PeakTime))
	row.Set(plan.Duration, plan.ToFixed(duration))
	*r = ensemble.Record{
		Run: run, Hash: hash, Final: t.Counts, FinalSize: t.Cases, Outcomes: row.Values,
		Going: t.Infected > 0, End: plan.ToFixed(t.Time), Samples: append(append(t.samples, t.Counts...), t.Cases),
	}
}

// Save lists the timeline's parts.
func (t *Timeline) Save(c *codec.Codec) {
	keepsSamples := !math.IsInf(t.due, 1)
	codec.Values(c, &t.Time, &t.PeakTime, &t.clearedAt, &t.due)
	codec.Values(c, &t.Cases, &t.Infected, &t.Transmitting, &t.Peak)
	codec.Array(c, t.Counts)
	codec.Values(c, &t.sampled)
	codec.Numbers(c, &t.samples)
	if !c.Restoring() {
		return
	}
	p := t.plan
	c.Require(codec.Within(0, p.Length(), t.Time) && codec.Within(0, t.Time, t.PeakTime, t.clearedAt), "the times of its run")
	c.Require(isEveryone(p, t.Counts) && t.Infected == plan.Sum(t.Counts, p.Infected) && t.Transmitting == plan.Sum(t.Counts, p.Transmitting), "the counts of its run")
	c.Require(t.Cases >= 0 && codec.Within(t.Transmitting, int64(p.Population), t.Peak), "the outcomes of its run")
	if keepsSamples {
		isNext := t.due == p.SampleTime(t.sampled) && t.due >= t.Time && (t.sampled == 0 || p.SampleTime(t.sampled-1) < t.Time)
		c.Require(isNext && areSamples(p, t.samples, t.sampled), "the samples of its run")
	} else {
		c.Require(math.IsInf(t.due, 1) && t.sampled == 0 && len(t.samples) == 0, "the samples of its run")
	}
}
