//go:build cgo

package grid

// This file steps the runs of a batch. The host stays one span ahead of the tallies that it has read, so the device never
// waits for it.

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/base/cores"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
)

// These are the storage blocks and the uniform of shaders/batch.glsl, and of shaders/thresholds.glsl in a joint batch.
const (
	entriesBinding         = 1
	jointThresholdsBinding = 2
	entryRangeLocation     = 2
)

// An entry is the Entry of shaders/batch.glsl, with the padding of std430.
type entry struct {
	originX, originY                    int32
	seed                                uint64
	run, tallyColumn, firstThreshold, _ uint32
}

// A flight is a span that has been launched, and whose tallies are on their way.
type flight struct {
	step, steps, work int
	readback          *device.Readback
}

// step takes all runs to their ends, unless the context ends first. It returns the number of steps that were launched.
func (b *batch) step(ctx context.Context) (launched int, err error) {
	const firstSpan = 16
	b.pacer = engine.Pacer{Steps: firstSpan, Least: b.dense.shape.Stages, Most: b.tallies.maxSteps()}
	var earlier *flight
	lastLanded := time.Now()
	for spans := 0; ; spans++ {
		var next *flight
		if steps := b.nextSpan(launched); steps > 0 && ctx.Err() == nil {
			next = &flight{step: launched, steps: steps, readback: b.readbacks[spans%2]}
			if err := b.launchSpan(next, earlier); err != nil {
				return 0, err
			}
			launched += steps
		}
		if earlier == nil && next == nil {
			return launched, nil
		}
		if earlier != nil {
			if err := b.land(earlier); err != nil {
				return 0, err
			}
			b.pacer.Observe(earlier.steps, time.Since(lastLanded))
			b.ObservePace(earlier.work, time.Since(lastLanded))
			lastLanded = time.Now()
		}
		earlier = next
	}
}

// isOver reports whether the host knows that the run in a slot has ended.
func (b *batch) isOver(s *slot) bool { return b.plan.UntilEnd && !s.track.Infected }

// nextSpan returns the number of steps to launch from a step on. That is 0 at the end, and until a paint has been applied.
func (b *batch) nextSpan(step int) int {
	if !slices.ContainsFunc(b.slots, func(s slot) bool { return !b.isOver(&s) }) {
		return 0
	}
	_, phaseEnd := b.plan.PhaseAt(step)
	steps := min(b.plan.Steps, phaseEnd, b.painter.NextPaintStep(b.plan)) - step
	if b.plan.UntilEnd {
		// Runs that have ended stay in the dispatches for up to two spans.
		const shortest = 8
		steps = min(steps, max(step/16, shortest))
	}
	return min(steps, b.pacer.Steps)
}

// launchSpan queues the steps of a flight, and the reading of their tallies. The one before may still be in flight.
func (b *batch) launchSpan(f, earlier *flight) error {
	if b.schema.Columns != 0 {
		if err := b.budget.Allow(b.plan, float64(f.step+f.steps)); err != nil {
			return err
		}
	}
	entries, thresholds := b.listEntries(f.step)
	runs := len(entries) / len(device.WordsOf(&entry{}))
	return b.Device.Do(func() error {
		b.entries.Write(entries)
		b.thresholds.Write(thresholds)
		b.bindBuffers(random.Stream{})
		if earlier == nil {
			b.tallies.setInfected(b.infected())
		} else {
			b.tallies.buffer.Copy(0, b.tallies.buffer, b.tallies.first(earlier.steps-1), b.tallies.rowWords())
		}
		b.tallies.clear(f.steps)
		b.dense.counting.Use()
		b.bindRuns()
		for step := 0; step < f.steps; step += b.dense.shape.Stages {
			f.work += b.pass(f, step, runs)
		}
		f.readback.Start(b.tallies.buffer, b.tallies.first(0), f.steps*b.tallies.rowWords())
		return nil
	})
}

// bindRuns gives the program in use the entries and their thresholds, from the first of each on.
func (b *batch) bindRuns() {
	b.entries.BindStorage(entriesBinding)
	b.thresholds.BindStorage(jointThresholdsBinding)
	setPass(b.tallies.first(0), 0, 0)
	gl.Uniform2ui(entryRangeLocation, 0, 1)
}

// listEntries returns the entries of the runs that have not ended, and the thresholds of their plans at a step.
func (b *batch) listEntries(step int) (entries, thresholds []uint32) {
	var lastPlan *plan.Plan
	firstThreshold := 0
	for i := range b.slots {
		s := &b.slots[i]
		if b.isOver(s) {
			continue
		}
		if s.plan != lastPlan {
			lastPlan = s.plan
			firstThreshold = len(thresholds) / wordsPerThreshold
			phase, _ := s.plan.PhaseAt(step)
			thresholds = appendThresholds(thresholds, b.kernel.Thresholds(phase))
		}
		entries = append(entries, device.WordsOf(&entry{
			originX:        int32(s.origin.X),
			originY:        int32(s.origin.Y),
			seed:           s.stream.Seed,
			run:            s.stream.Run,
			tallyColumn:    uint32(i * b.tallies.perColumn),
			firstThreshold: uint32(firstThreshold),
		})...)
	}
	return entries, thresholds
}

// infected returns the number of the infected in each slot.
func (b *batch) infected() []int64 {
	counts := make([]int64, len(b.slots))
	for i := range counts {
		counts[i] = plan.Sum(b.slots[i].track.Counts, b.plan.Infected)
	}
	return counts
}

// pass runs the kernel once over so many entries, from a step of a flight on, and returns its work.
func (b *batch) pass(f *flight, step, runs int) (work int) {
	shape := b.dense.shape
	height := b.layout.Height
	groups := b.layout.Groups() * height
	b.bindSlab(0)
	for from, to := range device.Bands(0, runs, b.WorkPerDispatch()/groups) {
		stripRows := b.stripRows(shape, (to-from)*height)
		strips := b.stripsAcross(shape) * device.CeilDiv(height, stripRows)
		b.setBand(0, 0, height, stripRows)
		setPass(b.tallies.first(step), f.step+step, f.steps-step)
		gl.Uniform2ui(entryRangeLocation, uint32(from), uint32(to))
		if b.isPacked(b.dense.form) {
			gl.DispatchCompute(uint32(device.CeilDiv((to-from)*strips, vectorLanes)), 1, 1)
		} else {
			gl.DispatchCompute(uint32(device.CeilDiv(strips, device.WorkGroupSize)), uint32(to-from), 1)
		}
		b.Queue((to - from) * groups)
	}
	device.Swap(b.slabs...)
	return runs * groups
}

// land waits for the tallies of a flight, and adds them to the tracks.
func (b *batch) land(f *flight) error {
	var words []uint32
	err := b.Device.Do(func() error {
		words = f.readback.Finish()
		return nil
	})
	if err != nil {
		return err
	}
	// A paint comes between the last step and its track, as it corrects the tally.
	end := f.step + f.steps
	isPainted := b.isPaintDue(end)
	tallies := engine.NewTallies(len(b.slots), len(b.plan.Compartments))
	var isMiscounted atomic.Bool
	cores.Split(len(b.slots), sitesPerCore, func(_, from, to int) {
		sums := make([]int64, b.tallies.perColumn)
		for i := from; i < to; i++ {
			s := &b.slots[i]
			for step := 0; step < f.steps && !b.isOver(s); step++ {
				b.tallies.sum(words, step, i, i+1, sums)
				coversAll := step%b.dense.shape.Stages != 0 || sums[CellsTally] == b.cells()
				if !coversAll || !b.kernel.Decode(b.plan, b.dense.form, sums, s.track.Counts, &tallies[i]) {
					isMiscounted.Store(true)
					return
				}
				if !isPainted || step < f.steps-1 {
					s.track.Add(s.plan, &tallies[i])
				}
			}
		}
	})
	if isMiscounted.Load() {
		return b.Miscounted(end)
	}
	if !isPainted {
		return nil
	}
	err = b.paint(end, tallies)
	for i := range b.slots {
		b.slots[i].track.Add(b.slots[i].plan, &tallies[i])
	}
	return err
}
