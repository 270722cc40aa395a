//go:build cgo

// Package diffusion has the GPU's engine for any disease as a reaction-diffusion system.
package diffusion

import (
	"math"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/models/diffusion"
	"github.com/epigpu/epigpu/internal/plan"
)

// These are the uniform locations, the storage block and the image unit of shaders/diffusion.comp.
const (
	firstGroupAndSumLocation = 0
	diffusionNumbersLocation = 1
	ratesLocation            = 5
	sumsBinding              = 0
	nextUnit                 = 0
)

const (
	// A texel has so many channels, each with the share of one compartment. More compartments take more layers.
	channels   = 4
	texelBytes = 4 * channels
	// So many cells count as one unit of device.WorkPerDispatch.
	cellsPerWork = 4
)

// A kernel is the diffusion.Kernel of this back end. An invocation steps a strip that is one cell wide.
type kernel struct {
	*device.Objects
	plan                          *plan.Plan
	layers, stripRows, workGroups int

	program device.Program
	state   *device.PingPong
	// For each step and each work group, sums has a vec4 for each layer, and then one for the infections.
	sums     device.Buffer
	hostSums []uint32
	texels   []float32 // This is the host's room for the texels of a transfer.
}

// New returns the engine for the one run of a plan.
func New(d *device.Device, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	k, err := device.Build(d, func(objects *device.Objects) (*kernel, error) { return newKernel(objects, p) })
	if err != nil {
		return nil, err
	}
	return diffusion.NewRun(p, k), nil
}

func newKernel(objects *device.Objects, p *plan.Plan) (*kernel, error) {
	k := &kernel{
		Objects:   objects,
		plan:      p,
		layers:    (len(diffusion.Of(p).DiffusionNumbers) + channels - 1) / channels,
		stripRows: stripRows(objects.Device, p.Population),
	}
	strips := p.Cells.Width * ((p.Cells.Height + k.stripRows - 1) / k.stripRows)
	k.workGroups = (strips + device.WorkGroupSize - 1) / device.WorkGroupSize

	textureBytes := texelBytes * k.layers * p.Population
	err := k.Device.CheckMemory(p.Cells.Layout, 2*textureBytes, p.FieldShape().Bytes())
	if err != nil {
		return nil, err
	}
	k.program, err = k.Device.Compile("diffusion.comp", k.defines())
	if err != nil {
		return nil, err
	}
	k.state = k.NewPingPong(func() uint32 {
		return k.NewArrayTexture(gl.RGBA32F, p.Cells.Width, p.Cells.Height, k.layers)
	})
	k.state.Allocate()
	// The sums of a span fit device.MaxStorageWords, because a large grid has short spans.
	k.hostSums = make([]uint32, channels*k.sumsPerStep()*diffusion.LongestSpan(p))
	k.sums = k.NewBuffer(len(k.hostSums))
	return k, nil
}

// stripRows returns the height of a strip. A GPU wants many invocations, and a software driver wants long ones.
func stripRows(d *device.Device, cells int) int {
	const (
		minRows, maxRows = 4, 64
		invocations      = 1 << 18
	)
	if d.Software {
		return maxRows
	}
	return min(max(cells/invocations, minRows), maxRows)
}

func (k *kernel) defines() glsl.Defines {
	p := k.plan
	var terms [][]int
	for i, t := range p.Disease.EveryTerm(&p.Disease.Phases[0]) {
		terms = append(terms, []int{i, t.From, t.To, t.By, device.Bit(t.IsCase)})
	}
	return glsl.Defines{}.
		Int("WIDTH", p.Cells.Width).
		Int("HEIGHT", p.Cells.Height).
		Int("ROWS", k.stripRows).
		Bool("WRAP", p.Cells.Wrap).
		Int("LAYERS", k.layers).
		Int("TERMS", len(terms)).
		List("EACH_TERM", terms)
}

// sumsPerStep returns the number of vec4s that a step writes to the buffer of sums.
func (k *kernel) sumsPerStep() int { return (k.layers + 1) * k.workGroups }

// Advance implements diffusion.Kernel.
func (k *kernel) Advance(phase *plan.Phase, sums [][]float64) error {
	stepWords := channels * k.sumsPerStep()
	words := k.hostSums[:stepWords*len(sums)]
	err := k.Device.Do(func() error {
		k.program.Use()
		k.sums.BindStorage(sumsBinding)
		k.setCoefficients(phase)
		for step := range sums {
			k.launch(step)
		}
		k.sums.Read(0, words)
		return nil
	})
	for step, totals := range sums {
		k.addWorkGroups(words[step*stepWords:], totals)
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
	gl.BindImageTexture(nextUnit, k.state.Next(), 0, true, 0, gl.WRITE_ONLY, gl.RGBA32F)
	gl.BindTexture(gl.TEXTURE_2D_ARRAY, k.state.Current())
	maxGroups := cellsPerWork * device.WorkPerDispatch / device.WorkGroupSize / k.stripRows
	for first := 0; first < k.workGroups; first += maxGroups {
		invocations := device.WorkGroupSize * min(k.workGroups-first, maxGroups)
		gl.Uniform2i(firstGroupAndSumLocation, int32(first), int32(step*k.sumsPerStep()))
		device.Dispatch(invocations)
		k.Device.Queue(invocations * k.stripRows / cellsPerWork)
	}
	device.Swap(k.state)
}

// addWorkGroups adds up the sums of one step's work groups: those of each compartment, and last the infections.
func (k *kernel) addWorkGroups(words []uint32, totals []float64) {
	compartments := len(totals) - 1
	clear(totals)
	for group := range k.workGroups {
		sums := words[group*channels*(k.layers+1):]
		for c := range compartments {
			totals[c] += float64(math.Float32frombits(sums[c]))
		}
		totals[compartments] += float64(math.Float32frombits(sums[channels*k.layers]))
	}
}
