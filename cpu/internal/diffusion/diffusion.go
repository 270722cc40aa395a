// Package diffusion has the CPU's engines for reaction-diffusion on a grid. Both take steps of the explicit Euler method,
// with the five-point Laplacian.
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

// tuned is the explicit Euler method with the five-point Laplacian, in vector kernels. It steps one row of the grid at a
// time, while all the layers of that row are in the cache.
type tuned struct {
	*plan.Cells
	// diffusionNumbers has D dt / h^2 for each compartment.
	diffusionNumbers []float32
	plan             *plan.Plan
	kernels          simd.Set
	// current and next hold the layers of a row side by side. Each is padded with zeros to the length pitch.
	current, next []float32
	pitch         int
	// ones stands in for the infectious share in a flow that is spontaneous.
	ones    []float32
	workers []worker
	// jobSums has separate sums for each job, so that the threads do not change the order of adding.
	jobSums [][]float64
}

// A worker has the arguments of one thread's kernels.
type worker struct {
	spread   simd.Spread
	reaction simd.Reaction
	_        [cacheLineBytes]byte // This keeps the workers in different cache lines.
}

const (
	rowsPerJob     = 16
	cacheLineBytes = 64
)

// checkMemory allows for the two states of a kernel, and for one copy.
func checkMemory(p *plan.Plan) error {
	return memory.CheckLattice(3*p.FieldShape().Bytes(), p.Cells.Width, p.Cells.Height)
}

// New returns the tuned engine.
func New(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	if err := checkMemory(p); err != nil {
		return nil, err
	}
	cells := p.Cells
	e := &tuned{
		Cells:            cells,
		diffusionNumbers: diffusion.Of(p).DiffusionNumbers,
		plan:             p,
		kernels:          m.Kernels,
		pitch:            2 * simd.Pad((cells.Width+1)/2), // A word holds two shares.
		workers:          make([]worker, m.Workers(cells.Width*cells.Height/8)),
	}
	// The kernel reads one share past each end of a row, so the whole has a margin at both ends.
	size := e.pitch*cells.Height*len(e.diffusionNumbers) + 2*simd.Lanes
	e.current = alignedShares(size)
	e.next = alignedShares(size)
	e.ones = alignedShares(e.pitch)
	simd.Fill(e.ones, 1)
	jobs := (cells.Height + rowsPerJob - 1) / rowsPerJob
	for range jobs {
		// The spare capacity keeps the jobs' sums in different cache lines.
		e.jobSums = append(e.jobSums, make([]float64, len(p.Columns), len(p.Columns)+cacheLineBytes/8))
	}
	return diffusion.NewRun(p, e), nil
}

// alignedShares returns an even number of zeros, aligned for the vector kernels.
func alignedShares(n int) []float32 {
	words := simd.Words(n / 2)
	return unsafe.Slice((*float32)(unsafe.Pointer(&words[0])), n)
}

// rowStart returns the index at which a row of a layer starts.
func (e *tuned) rowStart(layer, y int) int {
	return simd.Lanes + (y*len(e.diffusionNumbers)+layer)*e.pitch
}

// applyBoundary returns the cell for a position that may be one past either end of an axis. A closed boundary has no
// flux, as if the cell beyond it were the same as the one within.
func applyBoundary(at, length int, wrap bool) int {
	if wrap {
		return (at + length) % length
	}
	return min(max(at, 0), length-1)
}

func (e *tuned) Advance(phase *plan.Phase, sums [][]float64) error {
	terms := e.plan.Disease.Terms(phase)
	stepRows := func(worker, job int) {
		clear(e.jobSums[job])
		end := min((job+1)*rowsPerJob, e.Height)
		for y := job * rowsPerJob; y < end; y++ {
			e.stepRow(&e.workers[worker], terms, y, e.jobSums[job])
		}
	}
	finishStep := func(step int) {
		e.current, e.next = e.next, e.current
		clear(sums[step])
		for _, part := range e.jobSums {
			floats.Add(sums[step], part)
		}
	}
	machine.ShareRounds(len(e.workers), len(e.jobSums), len(sums), stepRows, finishStep)
	return nil
}

// stepRow adds the diffusion and then the flows of the disease to a row. It adds the row's new shares to the sums, and
// its new cases to the last of them.
func (e *tuned) stepRow(w *worker, terms []plan.Term, y int, sums []float64) {
	now := func(layer, y int) []float32 { return e.current[e.rowStart(layer, y):][:e.pitch] }
	next := func(layer int) []float32 { return e.next[e.rowStart(layer, y):][:e.pitch] }
	for layer, diffusionNumber := range e.diffusionNumbers {
		row, out := now(layer, y), next(layer)
		if diffusionNumber == 0 {
			copy(out, row)
			continue
		}
		above := now(layer, applyBoundary(y-1, e.Height, e.Wrap))
		below := now(layer, applyBoundary(y+1, e.Height, e.Wrap))
		w.spread = simd.Spread{Out: out, Above: above, Row: e.current[e.rowStart(layer, y)-1:], Below: below, Rate: diffusionNumber}
		e.kernels.Spread(&w.spread)
		// The kernel knows no boundary, so the two ends of the row and its padding are put right.
		for _, x := range [2]int{0, e.Width - 1} {
			left := row[applyBoundary(x-1, e.Width, e.Wrap)]
			right := row[applyBoundary(x+1, e.Width, e.Wrap)]
			out[x] = simd.Spreading(row[x], left, right, above[x], below[x], diffusionNumber)
		}
		clear(out[e.Width:])
	}
	layers := len(e.diffusionNumbers)
	r := &w.reaction
	for _, t := range terms {
		r.From = next(t.From)
		r.To = next(t.To)
		r.Rate = diffusion.PerStep(e.plan, t)
		r.A = now(t.From, y)
		r.B = e.ones
		if t.By != plan.Spontaneous {
			r.B = now(t.By, y)
		}
		e.kernels.React(r)
		if t.IsCase {
			sums[layers] += r.Sum()
		}
	}
	for layer := range layers {
		r.From = next(layer)
		e.kernels.Settle(r)
		sums[layer] += r.Sum()
	}
}

func (e *tuned) Write(top int, band *field.Field) error {
	for layer := range band.Layers {
		for y := range band.Height {
			copy(e.current[e.rowStart(layer, top+y):], band.Row(layer, y))
		}
	}
	return nil
}

func (e *tuned) Read(top int, band *field.Field) error {
	for layer := range band.Layers {
		for y := range band.Height {
			copy(band.Row(layer, y), e.current[e.rowStart(layer, top+y):])
		}
	}
	return nil
}

func (*tuned) Close() {}
