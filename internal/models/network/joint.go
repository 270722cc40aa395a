package network

import (
	"context"
	"slices"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
)

// RunParts implements engine.JointBatch. Unless the kernel is joint, the parts must be of the Run's own plan.
func (r *Run) RunParts(ctx context.Context, parts []engine.Part) (overhead time.Duration, err error) {
	parts = slices.Clone(parts) // They are used up as their runs are assigned.
	kernel, canJoin := r.kernel.(JointKernel)
	for len(parts) > 0 && err == nil {
		if !canJoin || !kernel.IsJoint() {
			part := parts[0]
			parts = parts[1:]
			err = r.Run(ctx, part.From, part.To, part.Into)
			overhead += part.Into.Overhead
			part.Into.Overhead = 0
			continue
		}
		// These totals take only the overhead, since each run goes to those of its part.
		timed := ensemble.New(parts[0].Into.Schema)
		var words []Word
		words, parts = r.assign(parts)
		kernel.Assign(words)
		err = engine.MakeWhole(ctx, r, r.plan, func() error { return r.startLanes(timed) }, timed)
		overhead += timed.Overhead
	}
	return overhead, err
}

// assign gives the lanes as many of the runs of some parts as fit, and returns the rest. A run's random numbers depend on
// its place in a word, so each part starts a new one.
func (r *Run) assign(parts []engine.Part) (words []Word, rest []engine.Part) {
	r.first, r.from = 0, 0
	r.parts = make([]*engine.Part, r.width)
	for len(parts) > 0 && len(words) < r.width/32 {
		part := &parts[0]
		end := min(part.To, (part.From/32+1)*32)
		for run := part.From; run < end; run++ {
			lane := 32*len(words) + run%32
			r.parts[lane] = part
			r.tracks[lane].Number = run
			r.to = lane + 1
		}
		words = append(words, Word{Plan: part.Plan, Number: part.From / 32})
		if end == part.To {
			parts = parts[1:]
		} else {
			part.From = end
		}
	}
	return words, parts
}
