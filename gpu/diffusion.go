//go:build cgo

package gpu

import (
	"math"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/models/diffusion"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// diffusionKernel launches shaders/diffusion.comp: X += dt (D laplacian(X) + the flows of the disease).
type diffusionKernel struct {
	objects
	pingPong
	plan                 *plan.Plan
	kernel               program
	layers, rows, groups int
	sums                 buffer
	results              []uint32
	texels               []float32
}

func (b *backend) newDiffusion(p *plan.Plan) (e *diffusionKernel, err error) {
	d := p.Cells
	e = &diffusionKernel{objects: objects{backend: b}, plan: p, layers: (len(diffusion.Of(p).Spread) + 3) / 4, rows: min(max(p.Population>>18, 4), 64)}
	if b.device.Software {
		e.rows = 64
	}
	if err := b.checkRoom(d.Layout, 32*e.layers*p.Population, p.FieldShape().Bytes()); err != nil {
		return e, err
	}
	e.groups = (d.Width*((d.Height+e.rows-1)/e.rows) + groupSize - 1) / groupSize
	var terms [][]int
	for i, t := range p.Disease.EveryTerm(&p.Disease.Phases[0]) {
		terms = append(terms, []int{i, t.From, t.To, t.By, int(glBool(t.IsCase))})
	}
	e.kernel, err = b.compile("diffusion.comp", glsl.Defines{}.Int("WIDTH", d.Width).Int("HEIGHT", d.Height).Int("ROWS", e.rows).
		Bool("WRAP", d.Wrap).Int("LAYERS", e.layers).Int("TERMS", len(terms)).List("EACH_TERM", terms))
	e.create = func() uint32 { return e.newArray(gl.RGBA32F, d.Width, d.Height, e.layers) }
	e.current = e.create()
	e.writable()
	// The sums of a span fit the 16 MiB that OpenGL promises: a large grid has short spans.
	e.results = make([]uint32, 4*(e.layers+1)*e.groups*diffusion.LongestSpan(p))
	e.sums = e.buffer(len(e.results))
	return e, err
}

func (e *diffusionKernel) Advance(phase *plan.Phase, sums [][]float64) error {
	p, each := e.plan, (e.layers+1)*e.groups
	var rates []float32
	for _, t := range p.Disease.EveryTerm(phase) {
		rates = append(rates, diffusion.PerStep(p, t))
	}
	spread := make([]float32, 4*e.layers)
	copy(spread, diffusion.Of(p).Spread)
	results := e.results[:4*each*len(sums)]
	err := e.do(func() error {
		e.kernel.use()
		e.sums.bindStorage(0)
		gl.Uniform4fv(1, int32(e.layers), &spread[0])
		gl.Uniform1fv(5, int32(len(rates)), &rates[0])
		for step := range sums {
			gl.BindImageTexture(0, e.writable(), 0, true, 0, gl.WRITE_ONLY, gl.RGBA32F)
			gl.BindTexture(gl.TEXTURE_2D_ARRAY, e.current)
			for first, most := 0, 4*workPerDispatch/groupSize/e.rows; first < e.groups; first += most {
				gl.Uniform2i(0, int32(first), int32(step*each))
				dispatch(groupSize * min(e.groups-first, most))
				e.queue(groupSize * min(e.groups-first, most) * e.rows / 4)
			}
			swap(&e.pingPong)
		}
		e.sums.read(0, results)
		return nil
	})
	for step, total := range sums {
		clear(total)
		for group := range e.groups {
			parts := results[4*(step*each+group*(e.layers+1)):]
			for c := range len(total) - 1 {
				total[c] += float64(math.Float32frombits(parts[c]))
			}
			total[len(total)-1] += float64(math.Float32frombits(parts[4*e.layers]))
		}
	}
	return err
}

// transfer calls move for pieces of each layer, with room for their texels.
func (e *diffusionKernel) transfer(f *field.Field, move func(layer, top, rows int)) error {
	most := max(1<<16/f.Width, 1)
	return e.do(func() error {
		gl.MemoryBarrier(gl.TEXTURE_UPDATE_BARRIER_BIT | gl.FRAMEBUFFER_BARRIER_BIT)
		gl.BindTexture(gl.TEXTURE_2D_ARRAY, e.current)
		defer bindReader()()
		for layer := range e.layers {
			for top := 0; top < f.Height; top += most {
				rows := min(most, f.Height-top)
				e.texels = append(e.texels[:0], make([]float32, 4*rows*f.Width)...)
				move(layer, top, rows)
			}
		}
		return nil
	})
}

func (e *diffusionKernel) Write(y int, f *field.Field) error {
	return e.transfer(f, func(layer, top, rows int) {
		f.Encode(layer, top, e.texels)
		gl.TexSubImage3D(gl.TEXTURE_2D_ARRAY, 0, 0, int32(y+top), int32(layer), int32(f.Width), int32(rows), 1, gl.RGBA, gl.FLOAT, unsafe.Pointer(&e.texels[0]))
	})
}

func (e *diffusionKernel) Read(y int, f *field.Field) error {
	return e.transfer(f, func(layer, top, rows int) {
		gl.FramebufferTextureLayer(gl.READ_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, e.current, 0, int32(layer))
		gl.ReadPixels(0, int32(y+top), int32(f.Width), int32(rows), gl.RGBA, gl.FLOAT, unsafe.Pointer(&e.texels[0]))
		f.Decode(layer, top, e.texels)
	})
}

// Textures implements engine.TextureSource. The texture is an array, four compartments to a layer.
func (e *diffusionKernel) Textures() ([]uint32, planes.Texture, error) {
	shown, err := e.show(&e.pingPong)
	return shown, planes.Texture{Layout: e.plan.Cells.Layout, Slabs: 1}, err
}
