package engine

import (
	"io"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/plan"
)

// A Checkpointer is the part of a Run that a checkpoint uses. Every run is stored in the same way: its Header goes
// into the checkpoint's JSON, and what Save lists follows. Restore is the inverse.
type Checkpointer interface {
	// Header describes the stored form. It is the zero value for an engine that cannot be stored within a run.
	Header() Header
	// Save lists the parts of the state, for writing and for reading alike. It trusts nothing that it
	// reads: a checksum shows that a file is as it was written, and not who wrote it.
	Save(*codec.Codec)
}

// A Header is the part of a stored run that is JSON. The names of its fields are a stored format.
type Header struct {
	// Track and Solution point at the progress of a run whose layout keeps that here. Any other lists it in Save.
	Track    *Track         `json:"track,omitempty"`
	Solution *SolutionTrack `json:"wave,omitempty"`
	// Listed says that Save lists what has changed since Start, as varints, and not the whole state as one block of cells.
	Listed bool `json:"process,omitempty"`
	// Layout names the format of the whole. The first release wrote none, and all its layouts had version 1.
	Layout *codec.Layout `json:"layout,omitempty"`
}

// ListedHeader returns the header of a run that lists everything in Save.
func ListedHeader(name string, version int) Header {
	return Header{Listed: true, Layout: &codec.Layout{Name: name, Version: version}}
}

// HasState reports whether a run goes with the header.
func (h *Header) HasState() bool { return h.Track != nil || h.Solution != nil || h.Listed }

// Bytes is about the most that the header's JSON takes.
func (h *Header) Bytes() int {
	const countBytes, shareBytes, historyBytes = 8, 24, 100
	bytes := 0
	if h.Track != nil {
		bytes += countBytes*len(h.Track.Samples) + historyBytes*len(h.Track.Search.History)
	}
	if h.Solution != nil {
		bytes += shareBytes * len(h.Solution.Sampler.Rows)
	}
	return bytes
}

// Restore takes the place of Start. It sets a run up, by its number, where a stored one stood.
func Restore(r Run, p *plan.Plan, run int, listed *ensemble.Totals, stored Header, state io.Reader) error {
	own := r.Header()
	if err := own.checkFormat(stored); err != nil {
		return err
	}
	// A block of cells is the whole state, so the work of filling a large grid with its start can be saved.
	if own.Listed {
		if err := r.Start(run, listed); err != nil {
			return err
		}
	}
	keep := KeepFor(p, listed.Schema)
	if own.Track != nil {
		if err := stored.Track.check(p, run, keep); err != nil {
			return err
		}
		*own.Track = *stored.Track
	}
	if own.Solution != nil {
		if err := stored.Solution.check(p, keep.Samples); err != nil {
			return err
		}
		*own.Solution = *stored.Solution
	}
	return codec.Read(state, func(c *codec.Codec) {
		c.StoredVersion = stored.version()
		r.Save(c)
	})
}

// version returns that of the layout.
func (h *Header) version() int {
	if h.Layout == nil {
		return 1
	}
	return h.Layout.Version
}

// checkFormat refuses a stored run that the engine with this header cannot read.
func (h *Header) checkFormat(stored Header) error {
	sameTrack := (h.Track == nil) == (stored.Track == nil)
	sameSolution := (h.Solution == nil) == (stored.Solution == nil)
	if h.Layout == nil || !sameTrack || !sameSolution || h.Listed != stored.Listed {
		return codec.Invalid("the kind of its run")
	}
	switch {
	case stored.Layout != nil && stored.Layout.Name != h.Layout.Name || stored.version() < 1:
		return codec.Invalid("the kind of its state")
	case stored.version() > h.version():
		return fault.New("its state of %s has version %d, and this epigpu reads only up to %d; upgrade epigpu", h.Layout.Name, stored.version(), h.version())
	}
	return nil
}

// IsEveryone reports whether some counts by compartment add up to the population.
func IsEveryone(p *plan.Plan, counts []int64) bool {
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
		if !IsEveryone(p, row[:len(p.Compartments)]) || slices.Min(row) < 0 {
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
		if int(state) < len(p.CompartmentOf) {
			found[p.CompartmentOf[state]]++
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

// SavePhase lists a phase, or nil, by its start.
func SavePhase(c *codec.Codec, p *plan.Plan, phase *plan.Phase) *plan.Phase {
	const none = -1
	start := float64(none)
	if phase != nil {
		start = phase.Start
	}
	codec.Values(c, &start)
	if !c.Restoring() || start == none {
		return nil
	}
	phase, _ = p.Disease.PhaseFrom(max(start, 0))
	c.Require(phase.Start == start, "the time of its last change")
	return phase
}
