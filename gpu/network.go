//go:build cgo

package gpu

import (
	"slices"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// networkKernel is network.Kernel. A step launches exposure.comp and network.comp; with quarantine, spread.comp
// twice and rings.comp; and census.comp for each count.
type networkKernel struct {
	objects
	plan                                *plan.Plan
	expose, move, spread, rings, census program

	words, depth, shieldedLayer int
	// exits are all but those of aging, and infections those of them that are.
	exits, infections []exit

	graph                             uint32
	layers, totals                    layers
	tallies, live, exposures, chances buffer
	phase                             *plan.Phase // whose chances are on the device
	firstWord, time                   int
	scratch                           []uint32
}

// An exit is a transition, with its round and its number among the infections, or -1.
type exit struct {
	plan.Transition
	index, round, infection int
}

// exitWords is the size of an Exit in network.comp, whose seven words std430 pads to a multiple of its uvec2.
const exitWords = 8

func (e *networkKernel) Width() int { return 32 * e.words }

func (e *networkKernel) tallySize() int {
	return (len(e.plan.Compartments) + network.ExtraRows) * e.Width()
}

func (e *networkKernel) bindAll() {
	gl.BindTexture(gl.TEXTURE_2D, e.graph)
	e.layers.bindImage(0)
	e.totals.bindImage(1)
	bindAll(e.tallies, e.live, e.chances)
}

// launch runs the program in use for each word of so many items, at a time.
func (e *networkKernel) launch(items, time int) {
	const most = workPerDispatch / 4 // an invocation may read 255 neighbors
	gl.Uniform2ui(1, uint32(time), uint32(e.firstWord))
	for first := 0; first < items*e.words; first += most {
		gl.Uniform1i(0, int32(first))
		dispatch(min(items*e.words-first, most))
		e.queue(4 * min(items*e.words-first, most))
	}
	gl.MemoryBarrier(gl.SHADER_IMAGE_ACCESS_BARRIER_BIT)
}

func (e *networkKernel) usePhase(phase *plan.Phase) {
	if phase == e.phase {
		return
	}
	var exposures, chances []uint32
	for _, x := range e.infections {
		for digit := range network.SegmentDigits {
			free, kept := network.Of(e.plan).Exposure(phase, x.index, digit)
			exposures = append(exposures, uint32(free>>32), uint32(free), uint32(kept>>32), uint32(kept))
		}
	}
	for _, x := range e.exits {
		chance := phase.Thresholds.Transitions[x.index]
		words := [exitWords]uint32{
			uint32(chance >> 32), uint32(chance), uint32(x.round), uint32(x.From), uint32(x.To), uint32(x.infection), uint32(glBool(x.IsCase)),
		}
		chances = append(chances, words[:]...)
	}
	e.exposures.write(exposures)
	e.chances.write(chances)
	e.phase = phase
}

func (e *networkKernel) Advance(span network.Span, tallies []network.Tally) error {
	results := e.scratch[:len(tallies)*e.tallySize()]
	err := e.do(func() error {
		e.time = span.Step
		e.usePhase(span.Phase)
		e.live.write(halfWords(span.Live)[:e.words])
		e.tallies.clear(0, len(results))
		e.bindAll()
		for i := range tallies {
			e.step(!span.CountOnly)
			e.placeRings()
			e.count(i * e.tallySize())
		}
		e.tallies.read(0, results)
		return nil
	})
	for i, rows := range tallies {
		copy(rows, results[i*e.tallySize():])
	}
	return err
}

func (e *networkKernel) step(moving bool) {
	p, then := e.plan, e.time
	if moving {
		e.expose.use()
		setSeed(p.Stream(0))
		e.exposures.bindStorage(2)
		for _, x := range e.infections {
			gl.Uniform4i(2, int32(x.infection), int32(x.round), int32(x.From), int32(x.Cause))
			e.launch(len(network.Of(p).Segments), then)
		}
		e.chances.bindStorage(2)
		e.time++
	}
	e.move.use()
	setSeed(p.Stream(0))
	gl.Uniform1i(2, int32(e.time-then))
	if q := network.Of(p).Quarantine; q != nil {
		gl.Uniform2i(3, glBool(e.time >= q.Delay), glBool(e.time == q.Delay || q.Renew))
		setProbability(5, q.Tracing)
	}
	e.launch(p.Population, then)
}

func glBool(b bool) int32 {
	if b {
		return 1
	}
	return 0
}

func (e *networkKernel) placeRings() {
	p, q := e.plan, network.Of(e.plan).Quarantine
	if q == nil {
		return
	}
	e.spread.use()
	for hop := range int32(2) {
		gl.Uniform1i(2, hop)
		e.launch(len(network.Of(p).Segments), e.time)
	}
	e.rings.use()
	setSeed(p.Stream(0))
	gl.Uniform2ui(2, uint32(q.Steps), uint32(glBool(!q.Endless)))
	setProbability(5, q.Compliance)
	e.launch(p.Population, e.time)
}

func (e *networkKernel) count(start int) {
	const block = 255
	p := e.plan
	e.census.use()
	for row := range len(p.Compartments) + network.FingerprintHighRow {
		extra := row - len(p.Compartments)
		if extra <= network.InfectionsRow || extra < network.FingerprintLowRow && network.Of(p).Quarantine != nil || extra == network.FingerprintLowRow && p.SearchesCycle() {
			gl.Uniform2i(2, int32(row), int32(start))
			e.launch((p.Population+block-1)/block, e.time)
		}
	}
}

func (e *networkKernel) Load(first int, states *planes.Grid) error {
	e.firstWord, e.time = first/32, 0
	return e.do(func() error {
		layer := e.scratch[:e.layers.size()]
		rows := halfWords(states.Words)
		for plane := range e.depth {
			for v := range states.Height {
				copy(layer[v*e.words:][:e.words], rows[2*states.Stride()*(v*e.depth+plane):])
			}
			e.layers.write(plane, 0, layer)
		}
		clear(layer)
		for i := e.depth; i < e.layers.count; i++ {
			e.layers.write(i, 0, layer)
		}
		for i := 0; e.totals != e.layers && i < e.totals.count; i++ {
			e.totals.write(i, 0, layer[:e.totals.size()])
		}
		return nil
	})
}

func (e *networkKernel) Read(into *planes.Grid) error {
	return e.do(func() error {
		rows := halfWords(into.Words)
		for plane := range e.depth {
			e.layers.read(plane, e.scratch)
			for v := range into.Height {
				copy(rows[2*into.Stride()*(v*e.depth+plane):], e.scratch[v*e.words:][:e.words])
			}
		}
		return nil
	})
}

func (e *networkKernel) Set(node int32, state uint8) error {
	return e.do(func() error {
		for plane := range e.depth {
			e.layers.write(plane, int(node)*e.words, slices.Repeat([]uint32{-uint32(state >> plane & 1)}, e.words))
		}
		e.bindAll()
		e.step(false)
		return nil
	})
}

// clockLayers is the number of binary digits of a clock. Their layers follow that of the shielded.
func (e *networkKernel) clockLayers() int { return e.layers.count - e.shieldedLayer - 1 }

func (e *networkKernel) Clocks(lane int, into []int32) error {
	clear(into)
	return e.do(func() error {
		for digit := range e.clockLayers() {
			e.layers.read(e.shieldedLayer+1+digit, e.scratch)
			for v := range into {
				into[v] |= int32(e.scratch[v*e.words+lane/32]>>(lane%32)&1) << digit
			}
		}
		return nil
	})
}

func (e *networkKernel) SetClocks(clocks []int32) error {
	return e.do(func() error {
		layer := e.scratch[:e.layers.size()]
		clear(layer)
		for digit := -1; digit < e.clockLayers(); digit++ {
			for v, left := range clocks {
				layer[v*e.words] = uint32(min(left, 1))
				if digit >= 0 {
					layer[v*e.words] = uint32(left >> digit & 1)
				}
			}
			e.layers.write(e.shieldedLayer+1+digit, 0, layer)
		}
		return nil
	})
}

func (e *networkKernel) Collect(into []ensemble.Node) error {
	return e.do(func() error {
		for layer := range e.totals.count {
			e.totals.read(layer, e.scratch)
			for v, word := range e.scratch[:len(into)] {
				into[v].Add([]int64{int64(word), 0, 0}[layer], []uint64{0, uint64(word), uint64(word) << 32}[layer])
			}
		}
		return nil
	})
}
