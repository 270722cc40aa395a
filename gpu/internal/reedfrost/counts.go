//go:build cgo

// Package reedfrost has the GPU's engines for the Reed-Frost model, by counts and by individuals.
package reedfrost

import (
	"context"
	"math"
	"slices"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/models/reedfrost"
	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/plan"
)

// These are the uniform locations of shaders/reedfrost.comp.
const (
	runRangeLocation  = 0
	stepRangeLocation = 1
	startLocation     = 2
	countsPLocation   = 3
)

// These are its storage blocks, with those of the two samplers, and its image unit.
const (
	progressBinding = 0
	halvesBinding   = 1
	smallBinding    = 2
	lookupBinding   = 1
	powersBinding   = 2
	runsUnit        = 0
)

// The texture has a texel for each run, with these channels.
const (
	susceptiblesChannel = iota
	casesChannel
	peakChannel
	peakTimeChannel
	channels
)

const (
	textureWidth = 512
	// endedFlag marks a run that has ended. The other bits of its casesChannel then hold its duration.
	endedFlag = 1 << 31
	// progressCounters is the number of words before the history, in the block Progress.
	progressCounters = 2
)

// These limit a dispatch, so that its history fits device.MaxStorageWords. A generation that is drawn by halving may
// take a hundred times longer than one from the tables. The fast sampler is held to llvmpipe's limit on loops.
const (
	maxRuns              = 1 << 17
	tabulatedGenerations = 24
	halvingGenerations   = 6
	fastGenerations      = min(tabulatedGenerations, math.MaxUint16/(binomial.MaxIterations+1))
)

// counts is the engine.Batch of the form that holds only the numbers S and I. An invocation makes one run.
type counts struct {
	*device.Objects
	plan     *plan.Plan
	recorder *reedfrost.Recorder
	// A dispatch makes at most so many generations of so many runs.
	generations, capacity int

	program  device.Program
	runs     uint32 // This is the texture.
	progress device.Buffer
	// bindSampler gives the program in use what its sampler needs in a phase.
	bindSampler func(*plan.Phase)

	texels []uint32
	// If a time series is kept, history has room for that of a dispatch, and series has each run's cases by generation.
	history []uint32
	series  [][]uint32
}

// NewCounts returns the engine that makes many runs at once, by counts.
func NewCounts(d *device.Device, p *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
	return device.Build(d, func(objects *device.Objects) (engine.Batch, error) {
		return newCounts(objects, p, schema.Columns != 0)
	})
}

func newCounts(objects *device.Objects, p *plan.Plan, keepSeries bool) (engine.Batch, error) {
	fast := reedfrost.Of(p).Fast
	program, err := objects.Device.Compile("reedfrost.comp", glsl.Defines{}.Bool("HISTORY", keepSeries).Bool("FAST", fast))
	if err != nil {
		return nil, err
	}
	rows := (min(maxRuns, p.Runs) + textureWidth - 1) / textureWidth
	e := &counts{
		Objects:  objects,
		plan:     p,
		recorder: reedfrost.NewRecorder(p),
		capacity: rows * textureWidth,
		program:  program,
		runs:     objects.NewTexture(gl.RGBA32UI, textureWidth, rows),
		texels:   make([]uint32, channels*rows*textureWidth),
	}
	if fast {
		e.useFastSampler()
	} else {
		e.useOriginalSampler()
	}
	if keepSeries {
		e.series = make([][]uint32, e.capacity)
		e.history = make([]uint32, e.capacity*(e.generations+1))
	}
	e.progress = e.NewBuffer(progressCounters + len(e.history))
	e.launch(0, 0, 0, 0) // Drivers finish compiling at the first dispatch.
	return e, nil
}

// useOriginalSampler uploads the alias tables of each phase's binomial.Chain.
func (e *counts) useOriginalSampler() {
	e.generations = tabulatedGenerations
	if reedfrost.Of(e.plan).Susceptibles >= binomial.TabulatedSusceptibles {
		e.generations = halvingGenerations
	}
	var halves device.Buffer
	small := map[*plan.Phase]device.Buffer{}
	for phase, sampler := range reedfrost.Samplers(e.plan) {
		small[phase] = e.NewBufferOf(device.HalfWords(sampler.Small))
		if halves == 0 { // All phases have the same.
			halves = e.NewBufferOf(device.HalfWords(sampler.Halves))
		}
	}
	e.bindSampler = func(phase *plan.Phase) {
		halves.BindStorage(halvesBinding)
		small[phase].BindStorage(smallBinding)
		device.SetProbability(countsPLocation, reedfrost.P(phase))
	}
}

// useFastSampler uploads the sampler's own tables, and the powers of each phase's binomial.FastChain.
func (e *counts) useFastSampler() {
	e.generations = fastGenerations
	lookup := e.NewBufferOf(device.WordsOf(&binomial.Lookup))
	powers := map[*plan.Phase]device.Buffer{}
	for phase, sampler := range reedfrost.FastSamplers(e.plan) {
		powers[phase] = e.NewBufferOf(device.WordsOf(sampler.Escape))
	}
	e.bindSampler = func(phase *plan.Phase) {
		lookup.BindStorage(lookupBinding)
		powers[phase].BindStorage(powersBinding)
	}
}

// Grain implements engine.Batch.
func (*counts) Grain() int { return 1 << 13 }

// Run implements engine.Batch.
func (e *counts) Run(ctx context.Context, from, to int, into *ensemble.Totals) error {
	for first := from; first < to; first += e.capacity {
		runs := min(e.capacity, to-first)
		var step int
		err := e.Device.Do(func() error {
			step = e.simulate(ctx, first, runs)
			e.readRuns()
			return nil
		})
		if err != nil {
			return err
		}
		for i := range runs {
			chain := e.chain(i, step)
			e.recorder.Add(first+i, &chain, e.takeSeries(i, chain.Step), into)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// simulate advances some runs until all have ended, or the plan's length is reached, or the context ends. It returns
// the time step that it got to.
func (e *counts) simulate(ctx context.Context, first, runs int) int {
	step := 0
	for {
		_, phaseEnd := e.plan.Disease.PhaseAt(step)
		generations := min(e.generations, phaseEnd-step, e.plan.Steps-step)
		active, entries := e.launch(first, runs, step, generations)
		e.readHistory(entries, generations)
		step += generations
		if active == 0 || step == e.plan.Steps || ctx.Err() != nil {
			return step
		}
	}
}

// launch runs shaders/reedfrost.comp for some generations of the chain binomial, from a time step on:
//
//	I' ~ Binomial(S, 1 - (1-p)^I),  S' = S - I'.
//
// It draws as package binomial does. It returns the number of runs that have not ended, and the number of entries in
// the history.
func (e *counts) launch(first, runs, step, generations int) (active, entries int) {
	phase, _ := e.plan.Disease.PhaseAt(step)
	start := reedfrost.Of(e.plan)
	e.progress.Clear(0, progressCounters)
	e.progress.BindStorage(progressBinding)
	gl.BindImageTexture(runsUnit, e.runs, 0, false, 0, gl.READ_WRITE, gl.RGBA32UI)
	e.program.Use()
	gl.Uniform2ui(runRangeLocation, uint32(first), uint32(runs))
	gl.Uniform2ui(stepRangeLocation, uint32(step), uint32(generations))
	gl.Uniform2ui(startLocation, uint32(start.Susceptibles), uint32(start.Cases))
	e.bindSampler(phase)
	device.SetSeed(e.plan.Stream(0))
	device.Dispatch(max(runs, 1))
	gl.MemoryBarrier(gl.SHADER_IMAGE_ACCESS_BARRIER_BIT)

	var counters [progressCounters]uint32
	e.progress.Read(0, counters[:])
	return int(counters[0]), int(counters[1])
}

// readHistory adds the last dispatch to the time series. An entry has a run's index, and then its cases by generation.
func (e *counts) readHistory(entries, generations int) {
	entryWords := 1 + generations
	history := e.history[:entries*entryWords]
	e.progress.Read(progressCounters, history)
	for entry := range slices.Chunk(history, entryWords) {
		index := entry[0]
		e.series[index] = append(e.series[index], entry[1:]...)
	}
}

// readRuns copies the texture to the host.
func (e *counts) readRuns() {
	gl.MemoryBarrier(gl.TEXTURE_UPDATE_BARRIER_BIT)
	gl.BindTexture(gl.TEXTURE_2D, e.runs)
	gl.GetTexImage(gl.TEXTURE_2D, 0, gl.RGBA_INTEGER, gl.UNSIGNED_INT, unsafe.Pointer(&e.texels[0]))
}

// chain decodes the texel of a run. One that has not ended stands at the time step given.
func (e *counts) chain(index, step int) reedfrost.Chain {
	texel := e.texels[channels*index:]
	c := reedfrost.Chain{Susceptibles: texel[susceptiblesChannel], Cases: texel[casesChannel], Step: uint32(step)}
	c.Peak = texel[peakChannel]
	c.PeakTime = texel[peakTimeChannel]
	if c.Cases >= endedFlag {
		c.Step = c.Cases - endedFlag
		c.Cases = 0
	}
	return c
}

// takeSeries returns the cases in a run's first generations, if they are kept, and frees its place for another run.
func (e *counts) takeSeries(index int, generations uint32) []uint32 {
	if e.series == nil {
		return nil
	}
	series := e.series[index]
	e.series[index] = series[:0]
	return series[:generations]
}
