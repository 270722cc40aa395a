package engine

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/plan"
)

// A Timeline follows the counts of a stochastic run in continuous time. It samples them, and works out the outcomes.
// An engine tells it of each event: first the time, by AdvanceClock, and then who moves, by Move or Set.
type Timeline struct {
	Time   float64
	Counts []int64
	// Cases counts infections, first cases included. The engine adds to it.
	Cases int64
	// Infected and Transmitting are the numbers who are so now.
	Infected, Transmitting int64
	PeakTracker[int64, float64]

	plan *plan.Plan
	// roles has one for each compartment.
	roles []role
	// lastInfectedAt is the time of the last event before which someone was infected.
	lastInfectedAt float64

	// samples has a row for each of the sampled times so far.
	samples []int64
	sampled int
	// nextSample is the time of the next, or infinite if none are kept.
	nextSample float64
	budget     plan.SampleBudget
	err        error
}

// A role has a 1 for each set that a compartment is in, so that a move needs no branch.
type role struct{ transmitting, infected int64 }

func roleOf(p *plan.Plan, compartment int) role {
	var r role
	if slices.Contains(p.Transmitting, compartment) {
		r.transmitting = 1
	}
	if slices.Contains(p.Infected, compartment) {
		r.infected = 1
	}
	return r
}

// Start begins a run at time 0, in the memory of the last one.
func (t *Timeline) Start(p *plan.Plan, counts []int64, keepsSamples bool) {
	*t = Timeline{
		Counts:  append(t.Counts[:0], counts...),
		Cases:   plan.Sum(counts, p.Cases),
		roles:   t.roles,
		samples: t.samples[:0],
		budget:  t.budget,
	}
	t.Follow(p)
	if !keepsSamples {
		t.nextSample = math.Inf(1)
	}
}

// Follow goes on under a changed plan. A change can make a compartment transmit that did not before.
func (t *Timeline) Follow(p *plan.Plan) {
	t.plan = p
	t.roles = t.roles[:0]
	for c := range p.Compartments {
		t.roles = append(t.roles, roleOf(p, c))
	}
	t.recount()
}

// recount takes the sums over compartments anew.
func (t *Timeline) recount() {
	t.Transmitting = plan.Sum(t.Counts, t.plan.Transmitting)
	t.Infected = plan.Sum(t.Counts, t.plan.Infected)
	t.ObservePrevalence(t.Transmitting, t.Time)
}

// AdvanceClock moves the clock on. A sample shows the state after everything that happens at its time, so it is taken
// only once the clock has passed it.
func (t *Timeline) AdvanceClock(time float64) {
	t.Time = time
	if t.nextSample < time {
		t.sample()
	}
}

// NextSample returns the time of the next sample, which may be never.
func (t *Timeline) NextSample() float64 { return t.nextSample }

// Err returns why the samples could not be kept. An engine's Advance ends with it.
func (t *Timeline) Err() error { return t.err }

func (t *Timeline) sample() {
	t.err = t.budget.Allow(t.plan, t.Time)
	if t.err != nil {
		t.nextSample = math.Inf(1)
	}
	for t.nextSample < t.Time {
		t.samples = t.appendRow(t.samples)
		t.sampled++
		t.nextSample = t.plan.SampleTime(t.sampled)
	}
}

// appendRow adds the present row of the time series to some rows.
func (t *Timeline) appendRow(rows []int64) []int64 {
	rows = append(rows, t.Counts...)
	return append(rows, t.Cases)
}

// Move takes some people from one compartment to another, now.
func (t *Timeline) Move(from, to int, people int64) {
	infected, transmitting := t.Effect(from, to)
	t.Counts[from] -= people
	t.Counts[to] += people
	if t.Infected > 0 {
		t.lastInfectedAt = t.Time
	}
	t.Infected += infected * people
	t.Transmitting += transmitting * people
	t.ObservePrevalence(t.Transmitting, t.Time)
}

// Effect returns what one person's move adds to the infected, and to those who transmit.
func (t *Timeline) Effect(from, to int) (infected, transmitting int64) {
	before, after := &t.roles[from], &t.roles[to]
	return after.infected - before.infected, after.transmitting - before.transmitting
}

// Set replaces all the counts at once.
func (t *Timeline) Set(counts []int64) {
	copy(t.Counts, counts)
	if t.Infected > 0 {
		t.lastInfectedAt = t.Time
	}
	t.recount()
}

// Record describes the run as if it ended now, reusing the memory of r.
func (t *Timeline) Record(run int, hash uint64, r *ensemble.Record) {
	going := t.Infected > 0
	duration := t.lastInfectedAt
	if going {
		duration = t.Time
	}
	row := NewOutcomeRow(t.plan, r.Outcomes)
	row.Set(plan.FinalSize, t.Cases)
	row.Set(plan.Peak, t.Peak)
	row.Set(plan.PeakTime, plan.ToFixed(t.PeakTime))
	row.Set(plan.Duration, plan.ToFixed(duration))
	*r = ensemble.Record{
		Run:       run,
		Hash:      hash,
		Final:     t.Counts,
		FinalSize: t.Cases,
		Outcomes:  row.Values,
		Going:     going,
		End:       plan.ToFixed(t.Time),
		Samples:   t.appendRow(t.samples),
	}
}

// Save lists the timeline's parts. Their order is a stored format.
func (t *Timeline) Save(c *codec.Codec) {
	keepsSamples := !math.IsInf(t.nextSample, 1)
	codec.Values(c, &t.Time, &t.PeakTime, &t.lastInfectedAt, &t.nextSample)
	codec.Values(c, &t.Cases, &t.Infected, &t.Transmitting, &t.Peak)
	codec.Array(c, t.Counts)
	codec.Values(c, &t.sampled)
	codec.Numbers(c, &t.samples)
	if !c.Restoring() {
		return
	}
	p := t.plan
	c.Require(codec.Within(0, p.Length(), t.Time), "the times of its run")
	c.Require(codec.Within(0, t.Time, t.PeakTime, t.lastInfectedAt), "the times of its run")
	c.Require(IsEveryone(p, t.Counts), "the counts of its run")
	c.Require(t.Infected == plan.Sum(t.Counts, p.Infected), "the counts of its run")
	c.Require(t.Transmitting == plan.Sum(t.Counts, p.Transmitting), "the counts of its run")
	c.Require(t.Cases >= 0, "the outcomes of its run")
	c.Require(codec.Within(t.Transmitting, int64(p.Population), t.Peak), "the outcomes of its run")
	c.Require(t.hasValidSamples(keepsSamples), "the samples of its run")
}

// hasValidSamples reports whether the samples are exactly those of the times that the clock has passed.
func (t *Timeline) hasValidSamples(keepsSamples bool) bool {
	if !keepsSamples {
		return math.IsInf(t.nextSample, 1) && t.sampled == 0 && len(t.samples) == 0
	}
	p := t.plan
	nextIsAhead := t.nextSample == p.SampleTime(t.sampled) && t.nextSample >= t.Time
	lastIsPast := t.sampled == 0 || p.SampleTime(t.sampled-1) < t.Time
	return nextIsAhead && lastIsPast && areSamples(p, t.samples, t.sampled)
}
