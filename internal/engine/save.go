package engine

import (
	"github.com/epigpu/epigpu/internal/codec"
	"github.com/epigpu/epigpu/internal/ensemble"
)

// A Saver is a Process that a checkpoint can hold within its run.
type Saver interface {
	// Save lists all that has changed since Start. To be read into, the process must just have started.
	Save(*codec.Codec)
}

// Save lists the timeline's parts.
func (t *Timeline) Save(c *codec.Codec) {
	codec.Values(c, &t.Time, &t.PeakTime, &t.clearAt, &t.due)
	codec.Values(c, &t.Cases, &t.Infected, &t.Transmitting, &t.Peak)
	codec.Array(c, t.Counts)
	codec.Values(c, &t.sampled)
	codec.Numbers(c, &t.samples)
}

// SaveNodes lists the totals of the nodes in a single run.
func SaveNodes(c *codec.Codec, nodes []ensemble.Node) {
	for v := range nodes {
		codec.Values(c, &nodes[v].Runs)
		codec.Values(c, &nodes[v].Time[0])
	}
}

// Track returns that of a single run.
func (r *LaneRun) Track() *Track { return &r.tracks[0] }

// Save implements Saver, for run 0 and in a form that any back end takes. Its Track must be restored first.
func (r *LaneRun) Save(c *codec.Codec) {
	p := r.plan
	states, clocks, reached := make([]uint8, p.Population), make([]int32, p.Population), make([]ensemble.Node, r.listed)
	if !c.Reading() {
		var err error
		states, _, err = r.Nodes()
		if c.Note(err); p.Network.Quarantine != nil {
			c.Note(r.lanes.Clocks(0, clocks))
		}
		c.Note(r.collect(reached))
	}
	codec.Array(c, states)
	codec.Array(c, clocks)
	if SaveNodes(c, reached); !c.Reading() {
		return
	}
	for v, state := range states {
		r.states.Set(0, v, min(state, uint8(len(p.Nodes.CompartmentOf)-1)))
	}
	r.step, r.reached = r.Track().Step, reached
	phase, _ := p.Rule().PhaseAt(r.step)
	c.Note(r.lanes.Load(0, r.states))
	c.Note(r.lanes.Advance(LaneSpan{Step: r.step, Phase: phase, Live: r.live, Still: true}, r.tallies[:1]))
	if p.Network.Quarantine != nil {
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
