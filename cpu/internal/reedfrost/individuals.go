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

// individuals is the cells.Kernel of the tuned engine of the individuals form. A cell's state has two binary digits,
// each in a plane: 00 is susceptible, 01 infectious, 10 removed, and 11 a cell that only fills up the last row.
type individuals struct {
	*grid.Packed
	kernels simd.Set
	// samplers has one for each worker. Each works on a row, and has one class of cells, the susceptibles.
	samplers []simd.Bernoulli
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
		e.samplers = append(e.samplers, simd.Bernoulli{
			Success: simd.Words(words),
			Masks:   simd.Words(words),
			Starts:  []int{0},
			Places:  places,
			Draw:    plan.Draw(0),
		})
	}
	return cells.NewRun(p, e), nil
}

// Advance implements cells.Kernel.
func (e *individuals) Advance(span cells.Span, tallies []engine.Tally) error {
	const rowsPerJob = 32
	jobs := (e.Height + rowsPerJob - 1) / rowsPerJob
	for i := range tallies {
		probability := reedfrost.P(span.Phase).AtLeastOnce(uint32(span.Counts[infectious]))
		thresholds := simd.Thresholds([]fixed.Probability{probability})
		var cases atomic.Int64
		machine.Share(len(e.samplers), jobs, func(worker, job int) {
			sampler := &e.samplers[worker]
			sampler.Thresholds = thresholds
			sampler.Stream = span.Stream
			sampler.Step = uint32(span.Step + i)
			end := min((job+1)*rowsPerJob, e.Height)
			for y := job * rowsPerJob; y < end; y++ {
				cases.Add(e.stepRow(sampler, y, probability))
			}
		})
		e.Swap()
		reedfrost.SetTally(&tallies[i], span.Counts, cases.Load())
		span.Counts = tallies[i].Counts
	}
	return nil
}

// stepRow writes row y of the next generation, and returns its number of cases.
func (e *individuals) stepRow(sampler *simd.Bernoulli, y int, probability fixed.Probability) (cases int64) {
	stride := e.Stride()
	row := e.Current.Row(y)
	next := e.Next.Row(y)
	susceptible := sampler.Masks
	for i := range stride {
		susceptible[i] = ^(row[i] | row[stride+i])
	}
	susceptible[stride-1] &= e.CellMask(stride - 1)
	sampler.FirstPlace = uint32(y * e.Groups())
	if probability == fixed.Certain {
		copy(sampler.Success, susceptible)
	} else {
		e.kernels.Bernoulli(sampler)
	}
	for i, infected := range sampler.Success[:stride] {
		// The infected go from 00 to 01, and the old cases from 01 to 10. The states 10 and 11 stay.
		low := row[i]
		high := row[stride+i]
		next[i] = low&high | infected
		next[stride+i] = low | high
		cases += int64(bits.OnesCount64(infected))
	}
	return cases
}
