package engine

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/plan"
)

// A Saver is a Process that a checkpoint can hold within its run.
type Saver interface {
	// Layout names the format of what Save lists.
	Layout() codec.Layout
	// Save lists all that has changed since Start. To be read into, the process must just have started. It
	// trusts nothing that it reads: a checksum shows that a file is as it was written, and not who wrote it.
	Save(*codec.Codec)
}

// Save lists the timeline's parts.
func (t *Timeline) Save(c *codec.Codec) {
	keepsSamples := !math.IsInf(t.due, 1)
	codec.Values(c, &t.Time, &t.PeakTime, &t.clearAt, &t.due)
	codec.Values(c, &t.Cases, &t.Infected, &t.Transmitting, &t.Peak)
	codec.Array(c, t.Counts)
	codec.Values(c, &t.sampled)
	codec.Numbers(c, &t.samples)
	if !c.Restoring() {
		return
	}
	p := t.plan
	c.Require(codec.Within(0, p.Length(), t.Time) && codec.Within(0, t.Time, t.PeakTime, t.clearAt), "the times of its run")
	c.Require(isEveryone(p, t.Counts) && t.Infected == plan.Sum(t.Counts, p.Infected) && t.Transmitting == plan.Sum(t.Counts, p.Transmitting), "the counts of its run")
	c.Require(t.Cases >= 0 && codec.Within(t.Transmitting, int64(p.Population), t.Peak), "the outcomes of its run")
	if keepsSamples {
		isNext := t.due == p.SampleTime(t.sampled) && t.due >= t.Time && (t.sampled == 0 || p.SampleTime(t.sampled-1) < t.Time)
		c.Require(isNext && areSamples(p, t.samples, t.sampled), "the samples of its run")
	} else {
		c.Require(math.IsInf(t.due, 1) && t.sampled == 0 && len(t.samples) == 0, "the samples of its run")
	}
}

// isEveryone reports whether some counts by compartment add up to the population.
func isEveryone(p *plan.Plan, counts []int64) bool {
	left := int64(p.Population)
	for _, count := range counts {
		left -= count
	}
	return left == 0 && len(counts) == len(p.Compartments) && codec.Within(0, int64(p.Population), counts...)
}

// areSamples reports whether some numbers make so many rows of the plan's time series.
func areSamples(p *plan.Plan, samples []int64, rows int) bool {
	width := len(p.Columns)
	if len(samples)%width != 0 || len(samples)/width != rows {
		return false
	}
	for row := range slices.Chunk(samples, width) {
		if !isEveryone(p, row[:len(p.Compartments)]) || slices.Min(row) < 0 {
			return false
		}
	}
	return true
}

// CheckStates refuses the states of a graph's nodes, unless all are known and they come to some counts.
func CheckStates(c *codec.Codec, p *plan.Plan, states []uint8, counts []int64) {
	if !c.Restoring() {
		return
	}
	found := make([]int64, len(p.Compartments))
	for _, state := range states {
		if int(state) < len(p.Nodes.CompartmentOf) {
			found[p.Nodes.CompartmentOf[state]]++
		}
	}
	c.Require(slices.Equal(found, counts), "the states of its nodes")
}

// SaveNodes lists the totals of the nodes in a single run, whose times are in the plan's units and at most now.
func SaveNodes(c *codec.Codec, nodes []ensemble.Node, now int64) {
	for v := range nodes {
		node := &nodes[v]
		codec.Values(c, &node.Runs)
		codec.Values(c, &node.Time[0])
		c.Require(codec.Within(0, 1, node.Runs) && node.Time[0] <= uint64(node.Runs*now), "the table of its nodes")
	}
}

// Track returns that of a single run.
func (r *LaneRun) Track() *Track { return &r.tracks[0] }

// Layout implements Saver.
func (*LaneRun) Layout() codec.Layout { return codec.Layout{Name: "nodes", Version: 1} }

// Save implements Saver, for run 0 and in a form that any back end takes. Its Track must be restored first.
func (r *LaneRun) Save(c *codec.Codec) {
	p, q := r.plan, r.plan.Network.Quarantine
	states := make([]uint8, p.Population)
	clocks := make([]int32, p.Population)
	reached := make([]ensemble.Node, r.listed)
	if !c.Reading() {
		var err error
		states, _, err = r.Nodes()
		c.Note(err)
		if q != nil {
			c.Note(r.lanes.Clocks(0, clocks))
		}
		c.Note(r.collect(reached))
	}
	codec.Array(c, states)
	codec.Array(c, clocks)
	SaveNodes(c, reached, int64(r.Track().Step))
	CheckStates(c, p, states, r.Track().Counts)
	longest := int32(0)
	if q != nil {
		longest = int32(q.Steps)
	}
	c.Require(codec.Within(0, longest, clocks...), "the clocks of its quarantine")
	if !c.Restoring() {
		return
	}
	for v, state := range states {
		r.states.Set(0, v, state)
	}
	r.step, r.reached = r.Track().Step, reached
	phase, _ := p.Rule().PhaseAt(r.step)
	c.Note(r.lanes.Load(0, r.states))
	c.Note(r.lanes.Advance(LaneSpan{Step: r.step, Phase: phase, Live: r.live, Still: true}, r.tallies[:1]))
	if q != nil {
		c.Note(r.lanes.SetClocks(clocks))
	}
}

// collect adds who has been a case. For those who were before a checkpoint, that is the first time.
func (r *LaneRun) collect(into []ensemble.Node) error {
	if len(into) == 0 {
		return nil
	}
	err := r.lanes.Collect(into)
	for v, node := range r.reached {
		if node.Runs > 0 {
			into[v] = node
		}
	}
	return err
}
