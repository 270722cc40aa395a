package cpu

import (
	"math/bits"
	"sync/atomic"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/plan"
)

// individuals is Reed-Frost with a cell for each person. The states 0 to 3 are S, I, R and nobody.
type individuals struct {
	*packedCells
	kernels simd.Set
	lots    []simd.Lot // one for each worker
}

func init() {
	forms["individuals"] = engines{stepper: newIndividuals, plainStepper: newPlainIndividuals}
}

func newIndividuals(b backend, p *plan.Plan) (engine.Stepper, error) {
	cells, err := newPackedCells(p.Cells)
	if err != nil {
		return nil, err
	}
	e := &individuals{packedCells: cells, kernels: b.kernels}
	words := simd.Pad(cells.Stride())
	places := make([]uint32, 2*words)
	for i := range places {
		places[i] = uint32(i)
	}
	for range workers(b.threads, 4*cells.Stride()*cells.Height) {
		e.lots = append(e.lots, simd.Lot{Success: simd.Words(words), Undecided: simd.Words(words), Arena: simd.Words(words), Starts: []int{0}, Places: places, Draw: plan.Draw(0)})
	}
	return e, nil
}

func (e *individuals) Advance(span engine.Span, tallies []engine.Tally) error {
	const rowsPerJob = 32
	for i := range tallies {
		chance := span.Phase.P().AtLeastOnce(uint32(span.Counts[1]))
		limits := simd.Limits([]fixed.Probability{chance})
		var cases atomic.Int64
		share(len(e.lots), (e.Height+rowsPerJob-1)/rowsPerJob, func(worker, job int) {
			lot := &e.lots[worker]
			lot.Limits = limits
			lot.Stream = span.Stream
			lot.Step = uint32(span.Step + i)
			for y := job * rowsPerJob; y < min((job+1)*rowsPerJob, e.Height); y++ {
				cases.Add(e.stepRow(lot, y, chance))
			}
		})
		e.swap()
		tallies[i].SetReedFrost(span.Counts, cases.Load())
		span.Counts = tallies[i].Counts
	}
	return nil
}

func (e *individuals) stepRow(lot *simd.Lot, y int, chance fixed.Probability) (cases int64) {
	stride := e.Stride()
	row := e.current.Row(y)
	next := e.next.Row(y)
	for i := range stride {
		lot.Arena[i] = ^(row[i] | row[stride+i])
	}
	lot.Arena[stride-1] &= e.Inside(stride - 1)
	lot.FirstPlace = uint32(y * e.Groups())
	if chance == fixed.Certain {
		copy(lot.Success, lot.Arena)
	} else {
		e.kernels.Decide(lot)
	}
	for i, infected := range lot.Success[:stride] {
		next[i], next[stride+i] = row[i]&row[stride+i]|infected, row[i]|row[stride+i]
		cases += int64(bits.OnesCount64(infected))
	}
	return cases
}
