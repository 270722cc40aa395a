//go:build cgo

// Package diffusion has the GPU's engine for any disease as a reaction-diffusion system.
package diffusion

import (
	"cmp"
	"errors"
	"math"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/models/diffusion"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// These are the uniform locations, the storage blocks and the image unit of shaders/diffusion.comp and reduce.comp.
const (
	firstGroupAndSumLocation = 0
	diffusionNumbersLocation = 1
	ratesLocation            = 5
	sizeLocation             = 70
	slabLocation             = 71
	termsLocation            = 0

	sumsBinding   = 0
	totalsBinding = 1
	nextUnit      = 0
)

const (
	// A texel has so many channels, each with the share of one compartment. More compartments take more layers.
	channels   = 4
	texelBytes = 4 * channels
	// So many cells count as one unit of a device's work.
	cellsPerWork = 4
)

var errMiscounted = errors.New("the shares do not add up, so the GPU or its driver is faulty")

// A kernel is the diffusion.Kernel of this back end. An invocation steps a strip that is one cell wide.
type kernel struct {
	*device.Objects
	plan *plan.Plan
	// layout has the slabs, each of which has a pair of array textures, and takes so many work groups.
	layout                        planes.Texture
	slabs                         []*device.PingPong
	layers, stripRows, workGroups int

	program, reduce device.Program
	// For each step and each work group, sums has a vec4 for each layer, and then one for the infections. totals has the
	// same for each step, as pairs of floats.
	sums, totals device.Buffer
	// people is the sum of all shares after the last step, or 0 if they have been written since.
	people float64
	texels []float32 // This is the host's room for the texels of a transfer.
}

// New returns the engine for the one run of a plan.
func New(d *device.Device, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	k, err := device.Build(d, func(objects *device.Objects) (*kernel, error) {
		k, err := newKernel(objects, p, d.MaxTexture)
		if err != nil {
			return nil, err
		}
		return k, k.prove()
	})
	if err != nil {
		return nil, err
	}
	return diffusion.NewRun(p, k), nil
}

// newKernel makes a kernel whose textures have at most so many rows.
func newKernel(objects *device.Objects, p *plan.Plan, maxRows int) (*kernel, error) {
	k := &kernel{
		Objects:   objects,
		plan:      p,
		layers:    device.CeilDiv(len(diffusion.Of(p).DiffusionNumbers), channels),
		stripRows: stripRows(objects, p.Population),
	}
	rowBytes := texelBytes * k.layers * p.Cells.Width
	k.layout = planes.Texture{Layout: p.Cells.Layout}.InSlabs(min(maxRows, planes.MaxTextureSide), rowBytes, 1)
	strips := p.Cells.Width * device.CeilDiv(device.CeilDiv(p.Cells.Height, k.layout.Slabs), k.stripRows)
	k.workGroups = device.CeilDiv(strips, device.WorkGroupSize)

	return k, k.Allocate(func() (err error) {
		err = k.Device.CheckMemory(&p.Cells.Layout, 2*rowBytes*k.layout.Rows()*k.layout.Slabs, p.FieldShape().Bytes())
		if err != nil {
			return err
		}
		for range k.layout.Slabs {
			slab := k.NewPingPong(func() uint32 { return k.NewArrayTexture(gl.RGBA32F, p.Cells.Width, k.layout.Rows(), k.layers) })
			slab.Allocate()
			k.slabs = append(k.slabs, slab)
		}
		// The sums of a span fit device.MaxStorageWords, because a large grid has short spans.
		k.sums = k.NewBuffer(channels * k.sumsPerStep() * diffusion.LongestSpan(p))
		k.totals = k.NewBuffer(k.totalWords() * diffusion.LongestSpan(p))
		k.program, err = k.Compile("diffusion.comp", k.defines())
		if err != nil {
			return err
		}
		k.reduce, err = k.Compile("reduce.comp", glsl.Defines{})
		return err
	})
}

// stripRows returns the height of a strip. A GPU wants many invocations, and a software driver wants long ones.
func stripRows(objects *device.Objects, cells int) int {
	const (
		minRows, maxRows = 4, 64
		invocations      = 1 << 18
	)
	if objects.Device.Software && !objects.IsMiniature {
		return maxRows
	}
	// A small lattice has strips of fewer rows than is otherwise worth while.
	return min(max(cells/invocations, min(cells/device.BusyInvocations, minRows), 1), maxRows)
}

func (k *kernel) defines() glsl.Defines {
	p := k.plan
	var terms [][]int
	for i, t := range p.Disease.EveryTerm(&p.Disease.Phases[0]) {
		terms = append(terms, []int{i, t.From, t.To, t.By, device.Bit(t.IsCase)})
	}
	return glsl.Defines{}.
		Bool("IN_SLABS", k.layout.Slabs > 1).
		Bool("WRAP", p.Cells.Wrap).
		Int("LAYERS", k.layers).
		Int("TERMS", len(terms)).
		List("EACH_TERM", terms)
}

// sumsPerStep returns the number of vec4s that a step writes to the buffer of sums.
func (k *kernel) sumsPerStep() int { return (k.layers + 1) * k.workGroups * len(k.slabs) }

// totalWords returns the size of the totals of a step.
func (k *kernel) totalWords() int { return 2 * channels * (k.layers + 1) }

// Advance implements diffusion.Kernel.
func (k *kernel) Advance(phase *plan.Phase, sums [][]float64) error {
	var words []uint32
	err := k.Timed(func() {
		k.sums.Clear(0, channels*k.sumsPerStep()*len(sums))
		k.totals.Clear(0, k.totalWords()*len(sums))
		k.sums.BindStorage(sumsBinding)
		k.program.Use()
		k.setCoefficients(phase)
		for step := range sums {
			k.launch(step)
		}
		k.launchReduce(len(sums))
		words = k.Objects.Read(k.totals, 0, k.totalWords()*len(sums))
	})
	for step := 0; step < len(sums) && err == nil; step++ {
		if !k.decode(words[step*k.totalWords():], sums[step]) {
			err = k.Device.Fail(errMiscounted)
		}
	}
	return err
}

func (k *kernel) setCoefficients(phase *plan.Phase) {
	diffusionNumbers := make([]float32, channels*k.layers)
	copy(diffusionNumbers, diffusion.Of(k.plan).DiffusionNumbers)
	gl.Uniform4fv(diffusionNumbersLocation, int32(k.layers), &diffusionNumbers[0])

	var rates []float32
	for _, term := range k.plan.Disease.EveryTerm(phase) {
		rates = append(rates, diffusion.PerStep(k.plan, term))
	}
	gl.Uniform1fv(ratesLocation, int32(len(rates)), &rates[0])
}

// launch runs shaders/diffusion.comp for one step of a span. It is the explicit Euler method, with the five-point
// Laplacian:
//
//	X' = X + dt (D laplacian(X) + the flows of the disease).
func (k *kernel) launch(step int) {
	device.ExchangeHalos(k.slabs, k.layout, 1, k.copyRows)
	gl.Uniform3i(sizeLocation, int32(k.layout.Width), int32(k.layout.Height), int32(k.stripRows))
	cellsPerGroup := device.WorkGroupSize * k.stripRows
	maxGroups := cellsPerWork * k.WorkPerDispatch() / cellsPerGroup
	if !k.Device.Software && k.Device.ForcedWork == 0 {
		maxGroups = max(maxGroups, 2*device.BusyInvocations/device.WorkGroupSize)
	}
	for i, slab := range k.slabs {
		gl.BindImageTexture(nextUnit, slab.Next(), 0, true, 0, gl.WRITE_ONLY, gl.RGBA32F)
		gl.BindTexture(gl.TEXTURE_2D_ARRAY, slab.Current())
		gl.Uniform3i(slabLocation, int32(k.layout.Top(i)), int32(k.layout.Top(i+1)), int32(k.layout.Margin))
		firstSum := step*k.sumsPerStep() + i*k.workGroups*(k.layers+1)
		for from, to := range device.Bands(0, k.workGroups, min(maxGroups, device.MaxWorkGroups)) {
			gl.Uniform2i(firstGroupAndSumLocation, int32(from), int32(firstSum))
			device.Dispatch((to - from) * device.WorkGroupSize)
			k.Queue((to - from) * cellsPerGroup / cellsPerWork)
		}
	}
	device.Swap(k.slabs...)
}

// copyRows copies whole rows, of all layers, from one texture to another.
func (k *kernel) copyRows(from uint32, fromY int, to uint32, toY, rows int) {
	gl.CopyImageSubData(
		from, gl.TEXTURE_2D_ARRAY, 0, 0, int32(fromY), 0,
		to, gl.TEXTURE_2D_ARRAY, 0, 0, int32(toY), 0,
		int32(k.layout.Width), int32(rows), int32(k.layers))
}

// launchReduce runs shaders/reduce.comp, which adds up the sums of the work groups for each step of a span.
func (k *kernel) launchReduce(steps int) {
	k.reduce.Use()
	k.totals.BindStorage(totalsBinding)
	gl.Uniform1ui(termsLocation, uint32(k.workGroups*len(k.slabs)))
	gl.DispatchCompute(uint32(k.layers+1), uint32(steps), 1)
}

// decode fills in the sums of one step from its totals: those of each compartment, and last the infections. It reports
// whether the step has covered every cell, and has moved people only among cells and compartments.
func (k *kernel) decode(words []uint32, sums []float64) (addsUp bool) {
	// Rounding moves the sum of all shares by a part in 10^7 a step, so only a fault comes near this.
	const tolerance = 0.01
	total := func(i int) float64 {
		high := i/channels*2*channels + i%channels
		return float64(math.Float32frombits(words[high])) + float64(math.Float32frombits(words[high+channels]))
	}
	compartments := len(sums) - 1
	people := 0.0
	for c := range compartments {
		sums[c] = total(c)
		people += sums[c]
	}
	sums[compartments] = total(channels * k.layers)
	cells := total(channels*k.layers + 1)
	before := cmp.Or(k.people, people)
	k.people = people
	// A share that falls below field.MinShare is dropped.
	dropped := field.MinShare * float64(compartments) * float64(k.plan.Population)
	return math.Abs(cells/float64(k.plan.Population)-1) < 1e-6 && math.Abs(people-before) <= tolerance*before+dropped
}
