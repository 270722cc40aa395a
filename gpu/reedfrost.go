//go:build cgo

package gpu

import (
	"context"
	"slices"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/models/reedfrost"
	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/plan"
)

// chains launches shaders/reedfrost.comp: I' ~ Binomial(S, 1 - (1-p)^I), for a texture full of runs.
type chains struct {
	objects
	plan     *plan.Plan
	kernel   program
	texture  uint32
	halves   buffer
	small    map[*plan.Phase]buffer
	progress buffer
	// A dispatch makes so many generations of so many runs.
	generations, capacity int

	texels, history []uint32
	paths           [][]uint32 // of each run, if a time series is kept
	recorder        *reedfrost.Recorder
}

const (
	chainColumns = 512
	chainEnded   = 1 << 31
)

func (b *backend) newChains(p *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
	kernel, err := b.compile("reedfrost.comp", glsl.Defines{}.Bool("HISTORY", schema.Columns != 0))
	if err != nil {
		return nil, err
	}
	// The history of a dispatch must fit the 16 MiB that OpenGL promises.
	e := &chains{objects: objects{backend: b}, plan: p, kernel: kernel, recorder: reedfrost.NewRecorder(p), small: map[*plan.Phase]buffer{}, generations: 24, capacity: 1 << 17}
	if reedfrost.Of(p).Susceptibles >= binomial.TabulatedSusceptibles {
		e.generations = 6 // each may take a hundred times longer
	}
	rows := (min(e.capacity, p.Runs) + chainColumns - 1) / chainColumns
	e.capacity, e.texture, e.texels = rows*chainColumns, e.newTexture(gl.RGBA32UI, chainColumns, rows), make([]uint32, 4*rows*chainColumns)
	for phase, sampler := range reedfrost.Samplers(p) {
		e.small[phase] = e.bufferOf(halfWords(sampler.Small))
		if e.halves == 0 {
			e.halves = e.bufferOf(halfWords(sampler.Halves))
		}
	}
	if schema.Columns != 0 {
		e.paths = make([][]uint32, e.capacity)
		e.history = make([]uint32, e.capacity*(e.generations+1))
	}
	e.progress = e.buffer(2 + len(e.history))
	e.launch(0, 0, 0, 0) // drivers finish compiling at the first dispatch
	return e, nil
}

// halfWords views 64-bit words as the device has them. Go runs OpenGL only on little-endian machines.
func halfWords(words []uint64) []uint32 {
	return unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(words))), 2*len(words))
}

func (*chains) Grain() int { return 1 << 13 }

func (e *chains) Run(ctx context.Context, from, to int, into *ensemble.Totals) error {
	for ; from < to; from += e.capacity {
		n, step := min(e.capacity, to-from), 0
		err := e.do(func() error {
			step = e.simulate(ctx, from, n)
			return nil
		})
		if err != nil {
			return err
		}
		for i := range n {
			texel := e.texels[4*i:]
			c := reedfrost.Chain{Susceptibles: texel[0], Cases: texel[1], Step: uint32(step)}
			c.Peak, c.PeakTime = texel[2], texel[3]
			if c.Cases >= chainEnded {
				c.Cases, c.Step = 0, c.Cases-chainEnded
			}
			var path []uint32
			if e.paths != nil {
				path, e.paths[i] = e.paths[i][:c.Step], e.paths[i][:0]
			}
			e.recorder.Add(from+i, &c, path, into)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// simulate leaves the final states of n runs in texels, and returns the time reached.
func (e *chains) simulate(ctx context.Context, first, n int) (step int) {
	for {
		_, end := e.plan.Disease.PhaseAt(step)
		generations := min(e.generations, end-step, e.plan.Steps-step)
		going, entries := e.launch(first, n, step, generations)
		history := e.history[:entries*(generations+1)]
		e.progress.read(2, history)
		for entry := range slices.Chunk(history, generations+1) {
			e.paths[entry[0]] = append(e.paths[entry[0]], entry[1:]...)
		}
		step += generations
		if going == 0 || step == e.plan.Steps || ctx.Err() != nil {
			break
		}
	}
	gl.MemoryBarrier(gl.TEXTURE_UPDATE_BARRIER_BIT)
	gl.BindTexture(gl.TEXTURE_2D, e.texture)
	gl.GetTexImage(gl.TEXTURE_2D, 0, gl.RGBA_INTEGER, gl.UNSIGNED_INT, unsafe.Pointer(&e.texels[0]))
	return step
}

func (e *chains) launch(first, n, step, generations int) (going, entries int) {
	phase, _ := e.plan.Disease.PhaseAt(step)
	e.progress.clear(0, 2)
	bindAll(e.progress, e.halves, e.small[phase])
	gl.BindImageTexture(0, e.texture, 0, false, 0, gl.READ_WRITE, gl.RGBA32UI)
	e.kernel.use()
	gl.Uniform2ui(0, uint32(first), uint32(n))
	gl.Uniform2ui(1, uint32(step), uint32(generations))
	gl.Uniform2ui(2, uint32(reedfrost.Of(e.plan).Susceptibles), uint32(reedfrost.Of(e.plan).Cases))
	setProbability(3, reedfrost.P(phase))
	setSeed(e.plan.Stream(0))
	dispatch(max(n, 1))
	gl.MemoryBarrier(gl.SHADER_IMAGE_ACCESS_BARRIER_BIT)
	var counters [2]uint32
	e.progress.read(0, counters[:])
	return int(counters[0]), int(counters[1])
}
