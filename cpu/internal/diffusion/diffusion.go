// Package diffusion has the CPU's engines for reaction-diffusion on a grid.
package diffusion

import (
	"unsafe"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/diffusion"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/field"
)

// tuned steps a row at a time, while all its layers are in the cache. Rows are padded with zeros.
type tuned struct {
	*plan.Cells
	Spread        []float32
	plan          *plan.Plan
	kernels       simd.Set
	current, next []float32
	pitch         int
	ones          []float32
	workers       []diffusionWorker
	// Each job has sums of its own, so that the threads do not change the order of adding.
	jobs [][]float64
}

type diffusionWorker struct {
	spread   simd.Spread
	reaction simd.Reaction
	_        [64]byte // keeps workers in different cache lines
}

const diffusionRows = 16 // in a job

// checkMemory allows for the two states of a kernel, and for one copy.
func checkMemory(p *plan.Plan) error {
	return memory.CheckLattice(3*p.FieldShape().Bytes(), p.Cells.Width, p.Cells.Height)
}

// New returns the tuned engine.
func New(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	if err := checkMemory(p); err != nil {
		return nil, err
	}
	d := p.Cells
	e := &tuned{Cells: d, Spread: diffusion.Of(p).Spread, plan: p, kernels: m.Kernels, pitch: 2 * simd.Pad((d.Width+1)/2)}
	shares := func(n int) []float32 { return unsafe.Slice((*float32)(unsafe.Pointer(&simd.Words(n / 2)[0])), n) }
	size := e.pitch*d.Height*len(e.Spread) + 2*simd.Lanes
	e.current, e.next, e.ones = shares(size), shares(size), shares(e.pitch)
	simd.Fill(e.ones, 1)
	e.workers = make([]diffusionWorker, m.Workers(d.Width*d.Height/8))
	for range (d.Height + diffusionRows - 1) / diffusionRows {
		e.jobs = append(e.jobs, make([]float64, len(p.Columns), len(p.Columns)+8))
	}
	return diffusion.NewRun(p, e), nil
}

// at returns where a row of a layer starts.
func (e *tuned) at(layer, y int) int { return simd.Lanes + (y*len(e.Spread)+layer)*e.pitch }

func (e *tuned) Advance(phase *plan.Phase, sums [][]float64) error {
	terms := e.plan.Disease.Terms(phase)
	machine.ShareRounds(len(e.workers), len(e.jobs), len(sums), func(worker, job int) {
		clear(e.jobs[job])
		for y := job * diffusionRows; y < min((job+1)*diffusionRows, e.Height); y++ {
			e.stepRow(&e.workers[worker], terms, y, e.jobs[job])
		}
	}, func(step int) {
		total := sums[step]
		e.current, e.next = e.next, e.current
		clear(total)
		for _, part := range e.jobs {
			floats.Add(total, part)
		}
	})
	return nil
}

func (e *tuned) stepRow(w *diffusionWorker, terms []plan.Term, y int, sums []float64) {
	now := func(layer, y int) []float32 { return e.current[e.at(layer, y):][:e.pitch] }
	next := func(layer int) []float32 { return e.next[e.at(layer, y):][:e.pitch] }
	for layer, rate := range e.Spread {
		row, out := now(layer, y), next(layer)
		if rate == 0 {
			copy(out, row)
			continue
		}
		above := now(layer, beside(y-1, e.Height, e.Wrap))
		below := now(layer, beside(y+1, e.Height, e.Wrap))
		w.spread = simd.Spread{Out: out, Above: above, Row: e.current[e.at(layer, y)-1:], Below: below, Rate: rate}
		e.kernels.Spread(&w.spread)
		for _, x := range [2]int{0, e.Width - 1} {
			out[x] = simd.Spreading(row[x], row[beside(x-1, e.Width, e.Wrap)], row[beside(x+1, e.Width, e.Wrap)], above[x], below[x], rate)
		}
		clear(out[e.Width:])
	}
	r := &w.reaction
	for _, t := range terms {
		r.From, r.To, r.A, r.B, r.Rate = next(t.From), next(t.To), now(t.From, y), e.ones, diffusion.PerStep(e.plan, t)
		if t.By != plan.Spontaneous {
			r.B = now(t.By, y)
		}
		e.kernels.React(r)
		if t.IsCase {
			sums[len(e.Spread)] += r.Sum()
		}
	}
	for layer := range e.Spread {
		r.From = next(layer)
		e.kernels.Settle(r)
		sums[layer] += r.Sum()
	}
}

func (e *tuned) Write(y int, rows *field.Field) error {
	for i := range rows.Layers * rows.Height {
		copy(e.current[e.at(i/rows.Height, y+i%rows.Height):], rows.Row(0, i))
	}
	return nil
}

func (e *tuned) Read(y int, into *field.Field) error {
	for i := range into.Layers * into.Height {
		copy(into.Row(0, i), e.current[e.at(i/into.Height, y+i%into.Height):])
	}
	return nil
}

func (*tuned) Close() {}
