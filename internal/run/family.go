package run

import (
	"context"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// Families sorts sessions into those whose runs a back end can make together, in the order of their first members. A
// session that can join no other is a family of its own.
func Families(b engine.Backend, sessions []*Session) [][]*Session {
	var families [][]*Session
	places := map[string]int{}
	for _, s := range sessions {
		name := engine.FamilyOf(b, s.Plan)
		if place, exists := places[name]; exists && name != "" {
			families[place] = append(families[place], s)
			continue
		}
		places[name] = len(families)
		families = append(families, []*Session{s})
	}
	return families
}

// A Joint is the open engine of a family of several sessions. Those must keep the same, and have no engines of their own.
type Joint struct {
	sessions []*Session
	backend  engine.Backend
	batch    engine.JointBatch
}

// Join opens the engine of a family.
func Join(b engine.Backend, family []*Session) (*Joint, error) {
	plans := make([]*plan.Plan, len(family))
	for i, s := range family {
		plans[i] = s.Plan
	}
	batch, err := b.(engine.Joiner).NewJointBatch(plans, family[0].Totals.Schema)
	if err != nil {
		return nil, err
	}
	return &Joint{sessions: family, backend: b, batch: batch}, nil
}

// Grain returns the fewest runs of each session that keep the engine busy.
func (j *Joint) Grain() int {
	together := max(j.sessions[0].Plan.RunsTogether, 1)
	return max(j.batch.Grain()/len(j.sessions)+together-1, together) / together * together
}

// Close releases the engine.
func (j *Joint) Close() { j.batch.Close() }

// Advance brings each session to so many runs, or to its end if that comes first.
func (j *Joint) Advance(ctx context.Context, runs int) error {
	owners := map[*plan.Plan]*Session{}
	var left []engine.Part
	for _, s := range j.sessions {
		if end := min(s.First+runs, s.End); s.Next < end {
			owners[s.Plan] = s
			left = append(left, engine.Part{Plan: s.Plan, From: s.Next, To: end})
		}
	}
	size := max(j.batch.Grain(), j.Grain()*len(j.sessions))
	for len(left) > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		var parts []engine.Part
		parts, left = engine.CutParts(left, size)
		for i := range parts {
			parts[i].Into = ensemble.New(owners[parts[i].Plan].Totals.Schema)
		}
		began := time.Now()
		overhead, err := j.batch.RunParts(ctx, parts)
		if err != nil {
			return err
		}
		spent := time.Since(began)
		total := engine.RunsIn(parts)
		listed := 0
		for _, part := range parts {
			share := float64(part.To-part.From) / float64(total)
			listed += part.Into.Tables.Size()
			if err := owners[part.Plan].takePart(j.backend, part, scale(spent-overhead, share), scale(overhead, share)); err != nil {
				return err
			}
		}
		size = nextBatchSize(size, spent, listed)
		if err := j.sessions[0].pause(); err != nil {
			return err
		}
	}
	return nil
}

func scale(d time.Duration, share float64) time.Duration { return time.Duration(share * float64(d)) }

// takePart takes in the next runs, which a joint batch has made in some time.
func (s *Session) takePart(b engine.Backend, part engine.Part, elapsed, overhead time.Duration) error {
	s.Totals.Merge(part.Into)
	s.Next = part.To
	s.Elapsed += elapsed
	s.Overhead += overhead
	s.Backend, s.Device = b.Name(), b.Device()
	return s.emit()
}
