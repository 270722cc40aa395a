//go:build cgo

package reedfrost

// This file brings each run to the host, for a time series or a table of outcomes. It adds them up on all cores.

import (
	"context"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/base/cores"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/reedfrost"
	"github.com/epigpu/epigpu/internal/plan"
)

// The texture has a texel for each run, with these channels.
const (
	susceptiblesChannel = iota
	casesChannel
	peakChannel
	peakTimeChannel
	channels
)

// endedFlag marks a run that has ended. The other bits of its casesChannel then hold its duration.
const endedFlag = 1 << 31

// runsPerCore is the fewest that are worth a goroutine.
const runsPerCore = 1 << 11

// record makes the runs of some parts together, and adds each to its totals.
func (e *counts) record(ctx context.Context, parts []engine.Part) error {
	step, err := e.simulate(ctx, parts, nil)
	if err != nil {
		return err
	}
	texels, err := e.readRuns(engine.RunsIn(parts))
	if err != nil {
		return err
	}
	var isMiscounted atomic.Bool
	firstIndices := make([]int, len(parts))
	for i := range parts[1:] {
		firstIndices[i+1] = firstIndices[i] + parts[i].To - parts[i].From
	}
	recordRuns := func(part, from, to int, into *ensemble.Totals) {
		p := parts[part].Plan
		recorder := reedfrost.NewRecorder(p)
		for i := from; i < to; i++ {
			index := firstIndices[part] + i
			chain := decodeChain(texels[channels*index:], step)
			series, isWhole := e.takeSeries(index, &chain, p)
			if !isWhole || !isPossible(&chain, p, step) {
				isMiscounted.Store(true)
				return
			}
			recorder.Add(parts[part].From+i, &chain, series, into)
		}
	}
	cores.Split(len(parts), 1, func(_, from, to int) {
		for part := from; part < to; part++ {
			add := func(from, to int, into *ensemble.Totals) { recordRuns(part, from, to, into) }
			engine.AddInParallel(parts[part].Into, parts[part].To-parts[part].From, runsPerCore, add)
		}
	})
	if isMiscounted.Load() {
		return e.Device.Miscounted(step)
	}
	return ctx.Err()
}

// readRuns copies the texels of the first so many runs to the host. It calls Do itself.
func (e *counts) readRuns(runs int) ([]uint32, error) {
	rows := device.CeilDiv(runs, textureWidth)
	texels := make([]uint32, channels*rows*textureWidth)
	return texels, e.Device.Do(func() error {
		gl.MemoryBarrier(gl.FRAMEBUFFER_BARRIER_BIT)
		freeFramebuffer := device.BindReadFramebuffer()
		defer freeFramebuffer()
		gl.FramebufferTexture2D(gl.READ_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, e.runs, 0)
		gl.ReadPixels(0, 0, textureWidth, int32(rows), gl.RGBA_INTEGER, gl.UNSIGNED_INT, unsafe.Pointer(&texels[0]))
		return nil
	})
}

// decodeChain decodes the texel of a run. One that has not ended stands at the time step given.
func decodeChain(texel []uint32, step int) reedfrost.Chain {
	c := reedfrost.Chain{Susceptibles: texel[susceptiblesChannel], Cases: texel[casesChannel], Step: uint32(step)}
	c.Peak = texel[peakChannel]
	c.PeakTime = texel[peakTimeChannel]
	if c.Cases >= endedFlag {
		c.Step = c.Cases - endedFlag
		c.Cases = 0
	}
	return c
}

// isPossible reports whether a run of a plan can have come to a state within so many steps.
func isPossible(c *reedfrost.Chain, p *plan.Plan, steps int) bool {
	rule := reedfrost.Of(p)
	everCases := rule.Susceptibles + rule.Cases - int(c.Susceptibles)
	return int(c.Susceptibles) <= rule.Susceptibles && c.Cases <= c.Peak && rule.Cases <= int(c.Peak) && int(c.Peak) <= everCases &&
		c.PeakTime <= c.Step && int(c.Step) <= steps
}

// readHistory adds so many entries of a dispatch to the time series of some runs, and reports whether they fit those. An
// entry has a run's index, and then its cases by generation.
func (e *counts) readHistory(f flight, entries, runs int) (addsUp bool) {
	if e.series == nil || entries > runs {
		return entries == 0
	}
	entryWords := 1 + f.generations
	history := e.Read(e.progress[f.turn], progressWords, entries*entryWords)
	isListed := make([]bool, runs)
	for entry := range slices.Chunk(history, entryWords) {
		if index := int(entry[0]); index >= runs || isListed[index] {
			return false
		}
		isListed[entry[0]] = true
	}
	cores.Split(entries, runsPerCore, func(_, from, to int) {
		for entry := range slices.Chunk(history[from*entryWords:to*entryWords], entryWords) {
			e.series[entry[0]] = append(e.series[entry[0]], entry[1:]...)
		}
	})
	return true
}

// takeSeries returns the cases in each of a run's generations, if they are kept, and frees its place for another run. It
// reports whether they come to the run's final size.
func (e *counts) takeSeries(index int, c *reedfrost.Chain, p *plan.Plan) (series []uint32, isWhole bool) {
	if e.series == nil {
		return nil, true
	}
	series = e.series[index]
	e.series[index] = series[:0]
	if int(c.Step) > len(series) {
		return nil, false
	}
	series = series[:c.Step]
	left := reedfrost.Of(p).Susceptibles
	for _, cases := range series {
		left -= int(cases)
	}
	return series, left == int(c.Susceptibles)
}
