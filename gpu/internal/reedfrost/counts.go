//go:build cgo

// Package reedfrost has the GPU's engines for the Reed-Frost model, by counts and by individuals.
package reedfrost

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/known"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/models/reedfrost"
	"github.com/epigpu/epigpu/internal/plan"
)

// These are the uniform location, the blocks and the image unit of shaders/reedfrost.comp.
const (
	stepRangeLocation = 0
	partsBinding      = 0
	progressBinding   = 0
	runsUnit          = 0
)

// These are the words of its block Progress, after those of the next dispatch.
const (
	workGroupsWord = 3 + iota
	entriesWord
	progressWords
)

// A part is its Part, with the padding of std140.
type part struct {
	seed                                   uint64
	pHigh, pLow, susceptibles, cases       uint32
	firstRun, runs, firstIndex, firstEntry uint32
	_                                      uint64
}

const (
	textureWidth = 512
	// A dispatch has at most so many parts, and so many runs. With a time series it has fewer, so that its history fits
	// device.MaxStorageWords.
	maxParts        = 256
	maxRuns         = 1 << 20
	maxRunsInSeries = 1 << 17
)

// counts is the engine.JointBatch of the form that holds only the numbers S and I. An invocation makes one run.
type counts struct {
	*device.Objects
	// plan is one of the family, all of whose phases start at the same times.
	plan     *plan.Plan
	isJoint  bool // There are others.
	schema   ensemble.Schema
	capacity int

	program device.Program
	sampler *sampler
	runs    uint32 // This is the texture.
	parts   device.Buffer
	// Two dispatches are in flight at once, and each has its own block Progress.
	progress  [2]device.Buffer
	readbacks [2]*device.Readback

	// The runs go to the totals through the summary, if there is one, or else through the host.
	summary *summary
	// If a time series is kept, series has each run's cases by generation.
	series [][]uint32
}

// Family implements engine.Joiner. The plans of one may differ in their populations too.
func Family(_ *device.Device, p *plan.Plan) string {
	return fmt.Sprint(p.Engine, reedfrost.Of(p).Fast, p.Schedule())
}

// NewCounts returns the engine that makes many runs at once, by counts, for some plans of one Family.
func NewCounts(d *device.Device, plans []*plan.Plan, schema ensemble.Schema) (engine.JointBatch, error) {
	return device.Build(d, func(objects *device.Objects) (engine.JointBatch, error) {
		isSummed := schema.Columns == 0 && !schema.Rows && plans[0].Runs >= leastSummed
		e, err := newCounts(objects, plans, schema, isSummed)
		if err != nil {
			return nil, err
		}
		if err := e.prove(); err != nil {
			return nil, err
		}
		return e, e.WarmUp(e.dispatchNothing)
	})
}

func newCounts(objects *device.Objects, plans []*plan.Plan, schema ensemble.Schema, isSummed bool) (*counts, error) {
	e := &counts{Objects: objects, plan: plans[0], isJoint: len(plans) > 1, schema: schema}
	keepsSeries := schema.Columns != 0
	for _, p := range plans {
		e.capacity = min(e.capacity+p.Runs, maxRuns)
	}
	if keepsSeries {
		e.capacity = min(e.capacity, maxRunsInSeries)
		e.series = make([][]uint32, e.capacity)
	}
	return e, e.Allocate(func() (err error) {
		e.sampler = newSampler(objects, plans)
		e.runs = e.NewTexture(gl.RGBA32UI, textureWidth, device.CeilDiv(e.capacity, textureWidth))
		e.parts = e.NewBuffer(maxParts * len(device.WordsOf(&part{})))
		for i := range e.progress {
			e.progress[i] = e.NewBuffer(progressWords + len(e.series)*(e.sampler.generations+1))
			e.readbacks[i] = e.NewReadback()
		}
		e.program, err = e.Compile("reedfrost.comp", glsl.Defines{}.Bool("HISTORY", keepsSeries).Bool("FAST", e.sampler.isFast).Bool("JOINT", e.isJoint))
		if err != nil || !isSummed {
			return err
		}
		e.summary, err = newSummary(objects, e.runs)
		return err
	})
}

// prove tests the programs on an epidemic whose first generation has too many cases for the tables, and whose later ones
// have few. Its outcomes are both large and small.
func (e *counts) prove() error {
	return e.Prove("reedfrost.comp", func(objects *device.Objects) error {
		keys := "reedfrost population=4700 init=I=4500 p=1e-4 runs=70 major=4575"
		if e.sampler.isFast {
			keys += " sampler=fast"
		}
		p, err := models.Parse(keys)
		if err != nil {
			return err
		}
		plans := []*plan.Plan{p}
		parts := []engine.Part{{Plan: p, To: p.Runs}}
		if e.isJoint {
			// The first two parts go together, and the last by itself.
			const runs = 5
			other := p.WithPhase(p.FirstPhase(), 2e-4, p.Steps)
			plans = append(plans, other)
			parts = []engine.Part{{Plan: p, To: runs}, {Plan: other, To: runs}, {Plan: p, From: runs, To: p.Runs}}
		}
		schema, _ := p.Schema(e.schema.Columns != 0, false) // Its time series is short.
		miniature, err := newCounts(objects, plans, schema, e.summary != nil)
		if err != nil {
			return err
		}
		miniature.sampler.generations = 2
		last := len(parts) - 1
		return cmp.Or(known.Agree(miniature, schema, parts[:last]), known.Agree(miniature, schema, parts[last:]))
	})
}

// dispatchNothing runs the programs on no runs.
func (e *counts) dispatchNothing() {
	gl.BindImageTexture(runsUnit, e.runs, 0, false, 0, gl.READ_WRITE, gl.RGBA32UI)
	e.parts.BindUniform(partsBinding)
	e.progress[0].BindStorage(progressBinding)
	e.program.Use()
	device.Dispatch(1)
	if e.summary != nil {
		e.summary.dispatch(1)
	}
}

// Grain implements engine.JointBatch.
func (e *counts) Grain() int {
	if e.Device.Software {
		return 1 << 13
	}
	return 2 * device.BusyInvocations
}

// RunParts implements engine.JointBatch. Only the sampler's tables are set up, and a run's digest is its last state.
func (e *counts) RunParts(ctx context.Context, parts []engine.Part) (overhead time.Duration, err error) {
	for len(parts) > 0 && err == nil {
		isSummed := e.isSummed(parts)
		together := parts[:1]
		if !isSummed {
			together, _ = engine.CutParts(parts[:min(len(parts), maxParts)], e.runsPerDispatch(parts))
		}
		began := time.Now()
		together, err = e.sampler.load(together)
		overhead += time.Since(began)
		switch {
		case err != nil:
		case isSummed:
			err = e.sum(ctx, together[0])
		default:
			err = e.record(ctx, together)
		}
		_, parts = engine.CutParts(parts, engine.RunsIn(together))
	}
	return overhead, err
}

// isSummed reports whether the first of some parts goes by itself, and is added up on the device.
func (e *counts) isSummed(parts []engine.Part) bool {
	runs := engine.RunsIn(parts[:1])
	isAlone := len(parts) == 1 && (runs >= leastSummed || e.IsMiniature)
	return e.summary != nil && (isAlone || runs >= device.BusyInvocations)
}

// runsPerDispatch returns how many of some parts' runs are made at once. The dispatches are of about equal size.
func (e *counts) runsPerDispatch(parts []engine.Part) int {
	runs := engine.RunsIn(parts)
	most := min(max(e.WorkPerDispatch()/e.sampler.workPerRun, e.Grain()), e.capacity)
	return device.CeilDiv(runs, device.CeilDiv(runs, most))
}

// A flight is a dispatch whose progress is on its way to the host.
type flight struct {
	// It makes so many generations from a step on, and has the buffers of this turn.
	step, generations, turn int
}

// simulate advances the runs of some parts until all have ended, or the plan's length is reached, or the context ends. It
// returns the time step that it got to. The sampler must have the parts' tables. If it is given a summary, it adds the runs
// of the one part to that, which saves handing another call to the context's thread.
//
// The host launches each dispatch before it reads the progress of the last, which sizes it. So the device never waits.
func (e *counts) simulate(ctx context.Context, parts []engine.Part, into *summary) (step int, err error) {
	var addsUp bool
	err = e.Timed(func() {
		widest := 0
		for _, part := range parts {
			widest = max(widest, device.CeilDiv(part.To-part.From, device.WorkGroupSize))
		}
		earlier := e.launch(parts, flight{}, widest)
		e.Queue(engine.RunsIn(parts) * e.sampler.workPerRun)
		for {
			step = earlier.step + earlier.generations
			isLast := step == e.plan.Steps || ctx.Err() != nil
			var next flight
			if !isLast {
				next = e.launch(parts, flight{step: step, turn: 1 - earlier.turn}, 0)
			}
			widest, addsUp = e.land(earlier, widest, parts)
			if isLast || widest == 0 || !addsUp {
				break
			}
			earlier = next
		}
		if into != nil {
			into.add(parts[0], step)
		}
	})
	if err == nil && !addsUp {
		err = e.Device.Miscounted(step)
	}
	return step, err
}

// launch runs shaders/reedfrost.comp for some generations of the chain binomial:
//
//	I' ~ Binomial(S, 1 - (1-p)^I),  S' = S - I'.
//
// It draws as package binomial does. The first dispatch has so many work groups for each part, and each later one has those
// that the one before has asked for.
func (e *counts) launch(parts []engine.Part, f flight, workGroups int) flight {
	phase, phaseEnd := e.plan.Disease.PhaseAt(f.step)
	f.generations = min(e.sampler.generations, phaseEnd-f.step, e.plan.Steps-f.step)
	if f.step == int(phase.Start) {
		e.writeParts(parts, f.step)
	}
	progress := e.progress[f.turn]
	progress.Write([]uint32{0, uint32(len(parts)), 1, 0, 0})
	progress.BindStorage(progressBinding)
	e.parts.BindUniform(partsBinding)
	e.sampler.bind(f.step)
	gl.BindImageTexture(runsUnit, e.runs, 0, false, 0, gl.READ_WRITE, gl.RGBA32UI)
	e.program.Use()
	gl.Uniform2ui(stepRangeLocation, uint32(f.step), uint32(f.generations))
	if f.step == 0 {
		gl.DispatchCompute(uint32(workGroups), uint32(len(parts)), 1)
	} else {
		device.DispatchIndirect(e.progress[1-f.turn], 0)
	}
	device.Swap()
	e.readbacks[f.turn].Start(progress, 0, progressWords)
	return f
}

// writeParts describes some parts to the device, in the phase of a step.
func (e *counts) writeParts(parts []engine.Part, step int) {
	var words []uint32
	firstIndex := 0
	for _, one := range parts {
		phase, _ := one.Plan.Disease.PhaseAt(step)
		rule := reedfrost.Of(one.Plan)
		words = append(words, device.WordsOf(&part{
			seed:         one.Plan.Stream(0).Seed,
			pHigh:        uint32(reedfrost.P(phase) >> 32),
			pLow:         uint32(reedfrost.P(phase)),
			susceptibles: uint32(rule.Susceptibles),
			cases:        uint32(rule.Cases),
			firstRun:     uint32(one.From),
			runs:         uint32(one.To - one.From),
			firstIndex:   uint32(firstIndex),
			firstEntry:   uint32(e.sampler.firstEntry[phase]),
		})...)
		firstIndex += one.To - one.From
	}
	e.parts.Write(words)
}

// land waits for the progress of a dispatch that had so many work groups for each part. It returns those of the next.
func (e *counts) land(f flight, workGroups int, parts []engine.Part) (next int, addsUp bool) {
	progress := e.readbacks[f.turn].Finish()
	next = int(progress[0])
	if int(progress[workGroupsWord]) != workGroups*len(parts) || next > workGroups {
		return 0, false
	}
	return next, e.readHistory(f, int(progress[entriesWord]), engine.RunsIn(parts))
}
