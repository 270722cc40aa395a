//go:build cgo

package gpu

import (
	"cmp"
	"math/bits"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
)

// laneWords returns how many words of runs go together: enough to fill the device, within some memory.
func (b *backend) laneWords(p *plan.Plan) int {
	wanted := 1 << 22 // words in a layer
	if b.device.Software {
		wanted = 1 << 18
	}
	words := 1
	for words < 64 && 32*words < p.Runs && 2*words*p.Population <= wanted {
		words *= 2
	}
	return words
}

func (b *backend) newNetwork(p *plan.Plan, collect bool) (_ *networkKernel, err error) {
	rule := network.Disease(p)
	nodes := p.Population
	segments := len(network.Of(p).Segments)
	e := &networkKernel{objects: objects{backend: b}, plan: p, words: b.laneWords(p)}
	e.depth = network.Layout(p, 1).Depth
	_, leaving := network.Aging(p)
	for _, state := range leaving {
		for round, index := range rule.Exits[state] {
			x := exit{rule.Transitions[index], index, round, -1}
			if x.Cause != plan.Spontaneous {
				x.infection = len(e.infections)
				e.infections = append(e.infections, x)
			}
			e.exits = append(e.exits, x)
		}
	}
	// These follow the layers of shaders/graph.glsl.
	count := e.depth + len(rule.Causes) + len(e.infections) + 2
	digits := 0
	if q := network.Of(p).Quarantine; q != nil {
		digits, e.shieldedLayer = bits.Len(uint(q.Steps)), count+4
		count += 5 + digits
	}
	graphWords := 3*segments + len(p.Graph.Neighbors)
	shift, err := rowShift(max(graphWords, nodes*e.words))
	if err != nil {
		return e, err
	}
	if e.layers, err = e.newLayers(nodes*e.words, count, shift); err != nil {
		return e, err
	}
	e.totals = e.layers
	if collect { // an image must be bound even if it is not used
		e.totals, err = e.newLayers(nodes, 3, shift)
	}
	e.uploadGraph(graphWords, shift)
	e.scratch = make([]uint32, max(e.layers.size(), network.MaxSpan*e.tallySize()))
	e.tallies, e.live = e.buffer(network.MaxSpan*e.tallySize()), e.buffer(e.words)
	e.exposures, e.chances = e.buffer(4*network.SegmentDigits*len(e.infections)), e.buffer(exitWords*len(e.exits))
	return e, cmp.Or(err, e.compileAll(e.defines(shift).Int("CLOCK_DIGITS", digits).Bool("COLLECT", collect)))
}

func (e *networkKernel) uploadGraph(words, shift int) {
	width, rows := min(words, 1<<shift), (words-1)>>shift+1
	e.graph = e.newTexture(gl.R32UI, width, rows)
	row, y := make([]uint32, 0, width), int32(0)
	flush := func() {
		gl.TexSubImage2D(gl.TEXTURE_2D, 0, 0, y, int32(len(row)), 1, gl.RED_INTEGER, gl.UNSIGNED_INT, gl.Ptr(row))
		row, y = row[:0], y+1
	}
	add := func(words ...uint32) {
		for _, word := range words {
			row = append(row, word)
			if len(row) == width {
				flush()
			}
		}
	}
	for _, s := range network.Of(e.plan).Segments {
		add(uint32(s.Node), s.Start, s.End)
	}
	for _, u := range e.plan.Graph.Neighbors {
		add(uint32(u))
	}
	if len(row) > 0 {
		flush()
	}
}

func (e *networkKernel) defines(shift int) glsl.Defines {
	p, rule := e.plan, network.Disease(e.plan)
	rowsOf := func(states []int) [][]int { return blockRows(network.SetOf(states...)) }
	var compartments [][]int
	for c := range p.Compartments {
		compartments = append(compartments, blockRows(network.SetOf(p.StatesIn([]int{c})...), c)...)
	}
	const mostUnrolled = 12
	var first [][]int
	for i, x := range e.exits[:min(len(e.exits), mostUnrolled)] {
		first = append(first, []int{i, x.round, x.From, x.To, x.infection, int(glBool(x.IsCase))})
	}
	aging, _ := network.Aging(p)
	return glsl.Defines{}.
		Int("NODES", p.Population).Int("SEGMENTS", len(network.Of(p).Segments)).Int("WORDS", e.words).Int("SHIFT", shift).Int("DEPTH", e.depth).
		Int("CAUSES", len(rule.Causes)).Range("EACH_CAUSE", len(rule.Causes)).List("IN_CAUSE", causeMembers(rule)).List("IN_AGING", blockRows(aging)).
		Int("INFECTIONS", len(e.infections)).Int("EXITS", len(e.exits)).Int("FIRST_EXITS", len(first)).List("EACH_FIRST_EXIT", first).
		Int("COMPARTMENTS", len(p.Compartments)).List("IN_COMPARTMENT", compartments).Bool("QUARANTINE", network.Of(p).Quarantine != nil).
		List("IN_TRANSMITTING", rowsOf(p.StatesIn(p.Transmitting))).List("IN_AT_RISK", rowsOf(rule.AtRisk())).List("IN_CASES", rowsOf(p.Nodes.Cases))
}

func (e *networkKernel) compileAll(defines glsl.Defines) (err error) {
	kernels := map[string]*program{"exposure.comp": &e.expose, "network.comp": &e.move, "census.comp": &e.census}
	if network.Of(e.plan).Quarantine != nil {
		kernels["spread.comp"] = &e.spread
		kernels["rings.comp"] = &e.rings
	}
	e.bindAll()
	for file, kernel := range kernels {
		if *kernel, err = e.compile(file, defines); err != nil {
			return err
		}
		// Drivers finish compiling at the first dispatch. This one starts past the last item.
		kernel.use()
		gl.Uniform1i(0, int32(len(network.Of(e.plan).Segments)*e.words))
		dispatch(1)
	}
	gl.Finish()
	return nil
}
