//go:build cgo

package network

import (
	"math/bits"
	"slices"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/stateset"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
)

// segmentWords is the size of a segment in the graph's texture: its node, its start and its end.
const segmentWords = 3

// newKernel makes a kernel. It can Collect the totals of the nodes only if collect is set. If its chooser is nil,
// all its steps are dense.
func newKernel(objects *device.Objects, p *plan.Plan, collect bool, c chooser) (*kernel, error) {
	k := &kernel{
		Objects: objects,
		plan:    p,
		chooser: c,
		rule:    network.Of(p),
		words:   wordsOfRuns(objects.Device, p),
		depth:   network.Layout(p, 1).Depth,
	}
	k.exits, k.infections = listExits(p)
	k.activeCompartments = activeCompartments(p)

	graphWords := segmentWords*len(k.rule.Segments) + len(p.Graph.Neighbors)
	shift, err := rowShift(max(graphWords, p.Population*k.words))
	if err != nil {
		return nil, err
	}
	if err := k.allocateLayers(shift, collect); err != nil {
		return nil, err
	}
	k.uploadGraph(graphWords, shift)

	spanWords := network.MaxSpan * k.tallyWords()
	k.scratch = make([]uint32, max(k.layers.layerWords(), spanWords))
	k.tallies = k.NewBuffer(spanWords)
	k.lastTally = make(network.Tally, k.tallyWords())
	k.worklists = k.NewBuffer(worklistWords)
	k.dispatches = k.NewBuffer(dispatchWords * k.slices())
	k.live = k.NewBuffer(k.words)
	k.exposures = k.NewBuffer(exposureWords * network.SegmentDigits * len(k.infections))
	k.exitTable = k.NewBuffer(exitWords * len(k.exits))
	return k, k.compile(k.defines(shift, collect))
}

// wordsOfRuns returns how many words of runs go together: enough to fill the device, within a limit on a layer's size.
func wordsOfRuns(d *device.Device, p *plan.Plan) int {
	const maxWords = 64
	maxLayerWords := 1 << 22
	if d.Software {
		maxLayerWords = 1 << 18
	}
	words := 1
	for words < maxWords && 32*words < p.Runs && 2*words*p.Population <= maxLayerWords {
		words *= 2
	}
	return words
}

// allocateLayers makes the layers that shaders/graph.glsl lists, and those of the nodes' totals.
func (k *kernel) allocateLayers(shift int, collect bool) (err error) {
	const (
		caseLayers = 2 // These are INFECTED and BEEN_CASE.
		ringLayers = 4 // These are TRIGGER, FRONTIER, RING and ENCLOSED.
	)
	count := k.depth + len(network.Disease(k.plan).Causes) + len(k.infections) + caseLayers
	if q := k.rule.Quarantine; q != nil {
		k.quarantinedLayer = count + ringLayers
		k.clockDigits = bits.Len(uint(q.Steps))
		count = k.clockLayer(k.clockDigits)
	}
	k.flagsLayer = count
	if k.chooser != nil {
		count += 2 // These are FLAGS and a worklist, and a quarantine has one more.
		count += device.Bit(k.rule.Quarantine != nil)
	}
	k.layers, err = newLayeredArray(k.Objects, k.plan.Population*k.words, count, shift)
	if err != nil {
		return err
	}
	if !collect {
		k.nodeTotals = k.layers // An image must be bound even if it is not used.
		return nil
	}
	k.nodeTotals, err = newLayeredArray(k.Objects, k.plan.Population, nodeTotalLayers, shift)
	return err
}

// clockLayer returns the layer of one binary digit of the quarantine clocks.
func (k *kernel) clockLayer(digit int) int { return k.quarantinedLayer + 1 + digit }

// uploadGraph makes the texture of the segments and the neighbors. It fills it a row at a time, so that the host needs
// no second copy of the graph.
func (k *kernel) uploadGraph(words, shift int) {
	width, rows := foldedSize(words, shift)
	k.graph = k.NewTexture(gl.R32UI, width, rows)
	row := make([]uint32, 0, width)
	var y int32
	flush := func() {
		gl.TexSubImage2D(gl.TEXTURE_2D, 0, 0, y, int32(len(row)), 1, gl.RED_INTEGER, gl.UNSIGNED_INT, gl.Ptr(row))
		row = row[:0]
		y++
	}
	add := func(word uint32) {
		row = append(row, word)
		if len(row) == width {
			flush()
		}
	}
	for _, segment := range k.rule.Segments {
		add(uint32(segment.Node))
		add(segment.Start)
		add(segment.End)
	}
	for _, neighbor := range k.plan.Graph.Neighbors {
		add(uint32(neighbor))
	}
	if len(row) > 0 {
		flush()
	}
}

// maxUnrolledExits is the number of exits that network.comp turns into straight code.
const maxUnrolledExits = 12

// defines returns the macros of all the shaders, but for SPARSE.
func (k *kernel) defines(shift int, collect bool) glsl.Defines {
	p := k.plan
	disease := network.Disease(p)
	aging, _ := network.Aging(p)
	rowsOf := func(states []int, prefix ...int) [][]int { return stateset.Rows(network.SetOf(states...), prefix...) }

	var compartments [][]int
	for c := range p.Compartments {
		compartments = append(compartments, rowsOf(p.StatesIn([]int{c}), c)...)
	}
	var unrolled [][]int
	for i := range min(len(k.exits), maxUnrolledExits) {
		unrolled = append(unrolled, slices.Concat([]int{i}, k.exits[i].constants()))
	}
	var states [][]int
	for _, c := range p.CompartmentOf {
		states = append(states, []int{c})
	}
	q := k.rule.Quarantine
	return glsl.Defines{}.
		Int("NODES", p.Population).
		Int("SEGMENTS", len(k.rule.Segments)).
		Int("WORDS", k.words).
		Int("SHIFT", shift).
		Int("DEPTH", k.depth).
		Int("CAUSES", len(disease.Causes)).
		Range("EACH_CAUSE", len(disease.Causes)).
		Int("INFECTIONS", len(k.infections)).
		Int("EXITS", len(k.exits)).
		Int("UNROLLED_EXITS", len(unrolled)).
		List("EACH_UNROLLED_EXIT", unrolled).
		Int("COMPARTMENTS", len(p.Compartments)).
		Bool("QUARANTINE", q != nil).
		Bool("CLOCKS_RUN", q != nil && !q.Endless).
		Int("CLOCK_DIGITS", k.clockDigits).
		Bool("COLLECT", collect).
		Bool("FINGERPRINT", p.SearchesCycle()).
		Int("FLAGS_LAYER", k.flagsLayer).
		Int("SLICES", k.slices()).
		Int("SLICE_LENGTH", maxInvocations).
		Int("LATER_ENTRIES", (len(k.rule.Segments)-p.Population)*k.words).
		List("EACH_STATE", states).
		List("IN_ACTIVE", rowsOf(network.ActiveStates(p))).
		List("IN_CAUSE", stateset.Causes(disease)).
		List("IN_AGING", stateset.Rows(aging)).
		List("IN_COMPARTMENT", compartments).
		List("IN_TRANSMITTING", rowsOf(p.StatesIn(p.Transmitting))).
		List("IN_AT_RISK", rowsOf(disease.AtRisk())).
		List("IN_CASES", rowsOf(p.Nodes.Cases))
}

// A shader is a file, with the place for its program.
type shader struct {
	file    string
	program *device.Program
}

// stepShaders returns those that the plan needs for either kind of step.
func (k *kernel) stepShaders(into *stepPrograms) []shader {
	shaders := []shader{{"exposure.comp", &into.exposure}, {"network.comp", &into.transitions}}
	if k.rule.Quarantine != nil {
		shaders = append(shaders, shader{"spread.comp", &into.spread}, shader{"rings.comp", &into.rings})
	}
	return shaders
}

// compile makes the programs that the plan needs.
func (k *kernel) compile(defines glsl.Defines) (err error) {
	defer gl.Finish()
	k.bindAll()
	dense := append(k.stepShaders(&k.programs.dense), shader{"census.comp", &k.programs.census})
	if k.chooser == nil {
		return k.compileAll(dense, defines.Bool("SPARSE", false))
	}
	dense = append(dense, shader{"enlist.comp", &k.programs.enlist})
	if err := k.compileAll(dense, defines.Bool("SPARSE", false)); err != nil {
		return err
	}
	sparse := append(k.stepShaders(&k.programs.sparse), shader{"push.comp", &k.programs.push})
	if err := k.compileAll(sparse, defines.Bool("SPARSE", true)); err != nil {
		return err
	}
	k.programs.schedule, err = k.Device.Compile("schedule.comp", defines)
	if err == nil {
		k.schedule(0, 0)
	}
	return err
}

func (k *kernel) compileAll(shaders []shader, defines glsl.Defines) (err error) {
	for _, s := range shaders {
		*s.program, err = k.Device.Compile(s.file, defines)
		if err != nil {
			return err
		}
		// Drivers finish compiling at the first dispatch. This one starts past the last item, and so does nothing.
		s.program.Use()
		gl.Uniform1i(firstInvocationLocation, int32(len(k.rule.Segments)*k.words))
		device.Dispatch(1)
	}
	return nil
}
