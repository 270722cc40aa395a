package network

import (
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
)

// Header implements engine.Run. Only a plan of one run is stored within it, so that run is in lane 0.
func (r *Run) Header() engine.Header {
	header := engine.ListedHeader("nodes", 1)
	header.Track = &r.tracks[0]
	return header
}

// Save implements engine.Run, in a form that any back end takes.
func (r *Run) Save(c *codec.Codec) {
	p, q, track := r.plan, r.rule.Quarantine, &r.tracks[0]
	state := engine.State{Nodes: make([]uint8, p.Population)}
	clocks := make([]int32, p.Population)
	reached := make([]ensemble.Node, r.listed)
	if !c.Reading() {
		c.Note(r.Read(&state))
		if q != nil {
			c.Note(r.kernel.Clocks(0, clocks))
		}
		c.Note(r.collect(reached))
	}
	codec.Array(c, state.Nodes)
	codec.Array(c, clocks)
	engine.SaveNodes(c, reached, int64(track.Step))

	engine.CheckStates(c, p, state.Nodes, track.Counts)
	longest := int32(0)
	if q != nil {
		longest = int32(q.Steps)
	}
	c.Require(codec.Within(0, longest, clocks...), "the clocks of its quarantine")
	if c.Restoring() {
		r.reached = reached
		c.Note(r.restore(state.Nodes, clocks))
	}
}

func (r *Run) restore(states []uint8, clocks []int32) error {
	r.step = r.tracks[0].Step
	r.painter.SkipPaints(r.plan, r.Time())
	r.states.Pack(0, states)
	if _, err := r.load(); err != nil || r.rule.Quarantine == nil {
		return err
	}
	return r.kernel.SetClocks(clocks)
}

// collect adds who has been a case. For those who were before a checkpoint, that is the first time.
func (r *Run) collect(into []ensemble.Node) error {
	if len(into) == 0 {
		return nil
	}
	err := r.kernel.Collect(into)
	for v, node := range r.reached {
		if node.Runs > 0 {
			into[v] = node
		}
	}
	return err
}
