package engine

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// These take up the runs whose tracks a checkpoint holds as JSON, beside their cells or shares. Like a Saver,
// they trust nothing.

// Check refuses a track that a run of the plan, by its number, could not have had.
func (t *Track) Check(p *plan.Plan, run int, keep Keep) error {
	now, people := int64(t.Step), int64(p.Population)
	mostQuarantined := int64(0)
	if p.Network != nil && p.Network.Quarantine != nil {
		mostQuarantined = people
	}
	rows := 0
	if keep.Samples {
		rows = t.Step/p.Every + 1
	}
	switch search := &t.Search; {
	case t.Number != run || t.Keep != keep:
		return codec.Invalid("the number of its run, or what that keeps,")
	case !codec.Within(0, p.Steps, t.Step) || !codec.Within(0, now, t.PeakTime, t.Duration):
		return codec.Invalid("the times of its run")
	case !isEveryone(p, t.Counts) || t.Infected != (plan.Sum(t.Counts, p.Infected) > 0) || !codec.Within(0, mostQuarantined, t.Quarantined):
		return codec.Invalid("the counts of its run")
	case min(t.Cases, t.QuarantineMass, t.PeakLoad) < 0 || !codec.Within(0, people, t.Peak):
		return codec.Invalid("the outcomes of its run")
	case !areSamples(p, t.Samples, rows):
		return codec.Invalid("the samples of its run")
	case !codec.Within(0, len(search.History), search.Period) || len(search.History) > t.Step+1:
		return codec.Invalid("its search for a cycle")
	}
	return nil
}

// RestoreStored is Restore for a track that has been checked, and cells that have not.
func (r *Run) RestoreStored(track Track, read func(*planes.Grid) error) error {
	var refusal error
	err := r.Restore(track, func(g *planes.Grid) {
		refusal = read(g)
		if refusal == nil && !areCells(r.Plan, g, track.Counts) {
			refusal = codec.Invalid("its cells")
		}
		if refusal != nil {
			clear(g.Words) // the engine goes on to load them
		}
	})
	if refusal != nil {
		return refusal
	}
	return err
}

// areCells reports whether a grid has only known states, which come to some counts, and nothing in its padding.
func areCells(p *plan.Plan, g *planes.Grid, counts []int64) bool {
	last := g.Stride() - 1
	for i := last; i < len(g.Words); i += g.Stride() {
		if g.Words[i]&^g.Inside(last) != 0 {
			return false
		}
	}
	found := make([]int64, len(counts))
	for state, count := range g.Histogram(planes.MaxStates) {
		if state >= p.Cells.States() && count > 0 {
			return false
		}
		if count > 0 && p.Cells.CompartmentOf[state] != plan.Nobody {
			found[p.Cells.CompartmentOf[state]] += count
		}
	}
	return slices.Equal(found, counts)
}

// Restore takes a run of diffusion up where it stood, with the shares that read writes.
func (w *Wave) Restore(track WaveTrack, keepsSamples bool, read func(*field.Field) error) error {
	if err := track.check(w.plan, keepsSamples); err != nil {
		return err
	}
	f := field.New(w.plan.Diffusion.Shape())
	if err := read(f); err != nil {
		return err
	}
	if !codec.Within(0, math.MaxFloat32, f.Shares...) {
		return codec.Invalid("its shares")
	}
	w.WaveTrack = track
	return w.Write(0, f)
}

func (t *WaveTrack) check(p *plan.Plan, keepsSamples bool) error {
	s, width := &t.Sampler, len(p.Columns)
	switch {
	case !codec.Within(0, p.Length(), t.Clock) || !codec.Within(0, t.Clock, t.PeakTime, t.ClearAt) || !p.HasMadeSteps(t.Ticks, t.Clock):
		return codec.Invalid("the times of its run")
	case t.Painted != p.PaintsBy(t.Clock):
		return codec.Invalid("the number of its paints")
	case len(t.Row) != width || slices.Min(t.Row) < 0 || t.Peak < 0:
		return codec.Invalid("the counts of its run")
	case s.Kept != keepsSamples || len(s.Rows)%width != 0 || len(s.Rows)/width != s.Sampled || s.NextSample(p) < t.Clock:
		return codec.Invalid("the samples of its run")
	}
	return nil
}
