//go:build cgo

package network

import (
	"math"
	"math/bits"
	"slices"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/stateset"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
)

// segmentWords is the size of a segment in the graph's texture: its node, its start and its end.
const segmentWords = 3

// A layout says how a kernel holds its runs. Together with the disease, it decides the kernel's programs.
type layout struct {
	words int // A node has so many words of runs in each layer.
	shift int // A row of a texture has 2^shift words.
	// inBlocks puts the graph and the layers in storage blocks. A GPU stores a texture in tiles, and would read many of those
	// for the words of one node.
	inBlocks bool
	// isJoint lets the words be those of different plans, and collects lets the kernel Collect the totals of the nodes.
	isJoint, collects bool
}

// chooseLayout returns the layout for the runs of some plans of one family.
func chooseLayout(d *device.Device, plans []*plan.Plan, schema ensemble.Schema) (l layout, err error) {
	p := plans[0]
	l = layout{words: wordsOfRuns(d, plans), isJoint: len(plans) > 1, collects: schema.Nodes != 0}
	k := describeKernel(p, l, chooserFor(d, p, l))
	fitsBlocks := 4*max(k.graphWords(), k.layerCount*p.Population*l.words) <= min(d.MaxStorageBlock, math.MaxInt32)
	l.inBlocks = fitsBlocks && !d.Software && !d.ForcedTextures
	l.shift, err = rowShift(max(k.graphWords(), p.Population*l.words))
	if err != nil {
		return l, &engine.DeviceError{Device: d.Name, Err: err}
	}
	return l, nil
}

// wordsOfRuns returns how many words of runs go together: enough to fill the device, within limits on the size of a layer
// and of a tally.
func wordsOfRuns(d *device.Device, plans []*plan.Plan) int {
	const usualWords, maxTallyWords = 64, device.MaxStorageWords / 8
	maxLayerWords, busyWords := 1<<22, 2*device.BusyInvocations
	if d.Software {
		maxLayerWords, busyWords = 1<<18, 0
	}
	p := plans[0]
	wanted := 0
	for _, one := range plans {
		wanted += device.CeilDiv(one.Runs, 32)
	}
	words := 1
	for words < wanted && 2*words*p.Population <= maxLayerWords {
		// Only a small graph needs more than the usual number to fill a GPU.
		fitsTally := 2*32*words*(len(p.Compartments)+network.ExtraRows) <= maxTallyWords
		if words >= usualWords && (words*p.Population >= busyWords || !fitsTally) {
			break
		}
		words *= 2
	}
	return words
}

// describeKernel returns a kernel that has nothing on a device. If its chooser is nil, all its steps are dense.
func describeKernel(p *plan.Plan, l layout, c chooser) *kernel {
	k := &kernel{plan: p, layout: l, chooser: c, rule: network.Of(p), depth: network.Layout(p, 1).Depth}
	k.exits, k.infections = listExits(p)
	k.activeCompartments = activeCompartments(p)
	k.listLayers()
	return k
}

// buildKernel makes a kernel, and tests its programs.
func buildKernel(d *device.Device, plans []*plan.Plan, l layout, c chooser) (*kernel, error) {
	return device.Build(d, func(objects *device.Objects) (*kernel, error) {
		k := describeKernel(plans[0], l, c)
		if err := k.allocate(objects); err != nil {
			return nil, err
		}
		if err := k.prove(plans); err != nil {
			return nil, err
		}
		return k, k.WarmUp(k.dispatchNothing)
	})
}

// graphWords returns the size of the segments and the neighbors.
func (k *kernel) graphWords() int {
	return segmentWords*len(k.rule.Segments) + len(k.plan.Graph.Neighbors)
}

// allocate makes the kernel's buffers, textures and programs. It calls Do itself.
func (k *kernel) allocate(objects *device.Objects) error {
	k.Objects = objects
	nodes := k.plan.Population
	plans, totalsWords := 1, 1 // An image must be bound even if it is not used.
	if k.isJoint {
		plans = k.words
	}
	if k.collects {
		totalsWords = nodes
	}
	return k.Allocate(func() error {
		layerWords := nodes * k.words
		deviceWords := k.graphWords() + k.layerCount*layerWords + nodeTotalLayers*totalsWords
		if err := k.Device.CheckMemory(nil, 4*deviceWords, 4*layerWords); err != nil {
			return err
		}
		k.graph = newLayeredArray(objects, k.graphWords(), 1, k.shift, k.inBlocks)
		k.layers = newLayeredArray(objects, layerWords, k.layerCount, k.shift, k.inBlocks)
		k.nodeTotals = newLayeredArray(objects, totalsWords, nodeTotalLayers, k.shift, false)
		if err := device.TakeError(); err != nil {
			return err
		}
		k.uploadGraph()
		k.scratch = make([]uint32, max(k.layers.layerWords(), k.nodeTotals.layerWords()))
		k.lastTally = make(network.Tally, k.tallyWords())
		k.sizes = k.NewBufferOf([]uint32{uint32(nodes), uint32(len(k.rule.Segments)), 0, 0})
		k.sources = k.NewBuffer(plans * len(device.WordsOf(&source{})))
		k.tallies = k.NewBuffer(k.maxSpan() * k.tallyWords())
		k.worklists = k.NewBuffer(worklistWords)
		k.dispatches = k.NewBuffer(dispatchWords * k.slices())
		k.live = k.NewBuffer(k.words)
		k.exposures = k.NewBuffer(plans * exposureWords * network.SegmentDigits * len(k.infections))
		k.exitTable = k.NewBuffer(plans * exitWords * len(k.exits))
		return k.compile()
	})
}

// listLayers numbers the layers that shaders/graph.glsl lists.
func (k *kernel) listLayers() {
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
	k.layerCount = count
}

// clockLayer returns the layer of one binary digit of the quarantine clocks.
func (k *kernel) clockLayer(digit int) int { return k.quarantinedLayer + 1 + digit }

// uploadGraph fills in the segments and the neighbors. It goes a row at a time, so that the host needs no second copy of the
// graph.
func (k *kernel) uploadGraph() {
	row := make([]uint32, 0, 1<<k.shift)
	written := 0
	flush := func() {
		k.graph.write(0, written, row)
		written += len(row)
		row = row[:0]
	}
	add := func(word uint32) {
		row = append(row, word)
		if len(row) == cap(row) {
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
func (k *kernel) defines() glsl.Defines {
	p := k.plan
	disease := network.Disease(p)
	aging, _ := network.Aging(p)
	rowsOf := func(states []int) [][]int { return stateset.Rows(network.SetOf(states...)) }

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
		Bool("IN_BLOCKS", k.inBlocks).
		Bool("JOINT", k.isJoint).
		Int("WORDS", k.words).
		Int("SHIFT", k.shift).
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
		Bool("COLLECT", k.collects).
		Bool("FINGERPRINT", p.SearchesCycle()).
		Int("FLAGS_LAYER", k.flagsLayer).
		List("EACH_STATE", states).
		List("IN_ACTIVE", rowsOf(network.ActiveStates(p))).
		List("IN_CAUSE", stateset.Causes(disease)).
		List("IN_AGING", stateset.Rows(aging)).
		List("IN_COMPARTMENT", stateset.Compartments(p)).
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
func (k *kernel) compile() (err error) {
	defines := k.defines()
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
	k.programs.schedule, err = k.Compile("schedule.comp", glsl.Defines{})
	return err
}

func (k *kernel) compileAll(shaders []shader, defines glsl.Defines) (err error) {
	for _, s := range shaders {
		*s.program, err = k.Compile(s.file, defines)
		if err != nil {
			return err
		}
	}
	return nil
}

// dispatchNothing starts each program that has textures past the last item.
func (k *kernel) dispatchNothing() {
	k.bindAll()
	others := []shader{{program: &k.programs.census}, {program: &k.programs.enlist}, {program: &k.programs.push}}
	for _, s := range slices.Concat(k.stepShaders(&k.programs.dense), k.stepShaders(&k.programs.sparse), others) {
		if *s.program != 0 {
			s.program.Use()
			k.setFirstInvocation(len(k.rule.Segments) * k.words)
			device.Dispatch(1)
		}
	}
}
