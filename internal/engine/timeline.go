package engine

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// A Timeline follows a run in continuous time, and works out its outcomes.
type Timeline struct {
	Time   float64
	Counts []int64
	// Cases counts infections, first cases included, and Infected those who are so now.
	Cases, Infected int64
	// Peak is the most that Transmitting has been.
	Transmitting, Peak int64
	PeakTime           float64

	plan    *plan.Plan
	roles   []role
	clearAt float64
	samples []int64
	sampled int
	// due is the time of the next sample, or infinite if none are kept.
	due    float64
	budget plan.SampleBudget
	err    error
}

// A role has a 1 for each set that a compartment is in.
type role struct{ transmitting, infected, isCase int64 }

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
		in := func(compartments []int) int64 { return int64(min(slices.Index(compartments, c)+1, 1)) }
		t.roles = append(t.roles, role{in(p.Transmitting), in(p.Infected), in(p.Cases)})
	}
	t.Transmitting = plan.Sum(t.Counts, p.Transmitting)
	t.Infected = plan.Sum(t.Counts, p.Infected)
	t.Peak = max(t.Peak, t.Transmitting)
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
		t.sampled = t.sampled + 1
		t.due = t.plan.SampleTime(t.sampled)
	}
}

// Move takes some people from one compartment to another, now.
func (t *Timeline) Move(from, to int, people int64) {
	a, b := &t.roles[from], &t.roles[to]
	t.Counts[from] -= people
	t.Counts[to] += people
	if t.Infected > 0 {
		t.clearAt = t.Time
	}
	t.Infected += (b.infected - a.infected) * people
	t.Transmitting += (b.transmitting - a.transmitting) * people
	if t.Transmitting > t.Peak {
		t.Peak, t.PeakTime = t.Transmitting, t.Time
	}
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
		t.clearAt = t.Time
	}
	t.Transmitting = plan.Sum(counts, t.plan.Transmitting)
	t.Infected = plan.Sum(counts, t.plan.Infected)
	if t.Transmitting > t.Peak {
		t.Peak, t.PeakTime = t.Transmitting, t.Time
	}
}

// Paint moves someone by hand. That makes a case if they were none.
func (t *Timeline) Paint(from, to int) {
	t.Cases += max(t.roles[to].isCase-t.roles[from].isCase, 0)
	t.Move(from, to, 1)
}

// Record describes the run as if it ended now, reusing the memory of r.
func (t *Timeline) Record(run int, hash uint64, r *ensemble.Record) {
	duration := t.clearAt
	if t.Infected > 0 {
		duration = t.Time
	}
	r.Run = run
	r.Hash = hash
	r.Final = t.Counts
	r.Going = t.Infected > 0
	r.End = plan.ToFixed(t.Time)
	r.Outcomes = append(r.Outcomes[:0], t.Cases, t.Peak, plan.ToFixed(t.PeakTime), plan.ToFixed(duration))
	r.Samples = append(append(t.samples, t.Counts...), t.Cases)
}
