package reedfrost

import (
	"math/bits"
	"sync/atomic"

	"github.com/epigpu/epigpu/cpu/internal/grid"
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/reedfrost"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/plan"
)

// individuals is Reed-Frost with a cell for each person. The states 0 to 3 are S, I, R and nobody.
type individuals struct {
	*grid.Packed
	kernels simd.Set
	lots    []simd.Lot // one for each worker
}

// NewIndividuals returns the tuned engine of the individuals form.
func NewIndividuals(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	lattice, err := grid.NewPacked(p.Cells)
	if err != nil {
		return nil, err
	}
	e := &individuals{Packed: lattice, kernels: m.Kernels}
	words := simd.Pad(lattice.Stride())
	places := make([]uint32, 2*words)
	for i := range places {
		places[i] = uint32(i)
	}
	for range m.Workers(4 * lattice.Stride() * lattice.Height) {
		e.lots = append(e.lots, simd.Lot{Success: simd.Words(words), Undecided: simd.Words(words), Arena: simd.Words(words), Starts: []int{0}, Places: places, Draw: plan.Draw(0)})
	}
	return cells.NewRun(p, e), nil
}

func (e *individuals) Advance(span cells.Span, tallies []engine.Tally) error {
	const rowsPerJob = 32
	for i := range tallies {
		chance := reedfrost.P(span.Phase).AtLeastOnce(uint32(span.Counts[1]))
		limits := simd.Limits([]fixed.Probability{chance})
		var cases atomic.Int64
		machine.Share(len(e.lots), (e.Height+rowsPerJob-1)/rowsPerJob, func(worker, job int) {
			lot := &e.lots[worker]
			lot.Limits = limits
			lot.Stream = span.Stream
			lot.Step = uint32(span.Step + i)
			for y := job * rowsPerJob; y < min((job+1)*rowsPerJob, e.Height); y++ {
				cases.Add(e.stepRow(lot, y, chance))
			}
		})
		e.Swap()
		reedfrost.SetTally(&tallies[i], span.Counts, cases.Load())
		span.Counts = tallies[i].Counts
	}
	return nil
}

func (e *individuals) stepRow(lot *simd.Lot, y int, chance fixed.Probability) (cases int64) {
	stride := e.Stride()
	row := e.Current.Row(y)
	next := e.Next.Row(y)
	for i := range stride {
		lot.Arena[i] = ^(row[i] | row[stride+i])
	}
	lot.Arena[stride-1] &= e.CellMask(stride - 1)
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
