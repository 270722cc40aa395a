package plan

import (
	"cmp"
	"runtime"
	"unsafe"

	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/ensemble"
)

// This file estimates the memory for results, so that what will not fit is refused before the work and not after it.

// pageBytes is the size of the piece by which a histogram grows.
const pageBytes = 256

// workers returns the most threads that will each keep totals of their own.
func (p *Plan) workers() int {
	return min(cmp.Or(p.Planner.Threads, runtime.GOMAXPROCS(0)), p.Runs)
}

// copiesOfTotals returns how many totals are held at once: those of the ensemble, of a batch, and of each worker.
func (p *Plan) copiesOfTotals() int { return 2 + p.workers() }

// CheckNextBatch refuses to go on with an ensemble whose histograms are outgrowing the memory, given the totals of
// its last batch. How many pages they need cannot be known before.
func (p *Plan) CheckNextBatch(last *ensemble.Totals) error {
	if err := memory.CheckPieces(last.Bytes() * p.copiesOfTotals()); err != nil {
		return p.Errorf("every", "sample less often, as the time series of the ensemble has no room to grow (%v)", err)
	}
	return nil
}

// CheckNodeTable refuses a table of nodes that would not fit, in all the totals that hold one and as text.
func (p *Plan) CheckNodeTable() error { return memory.Check(p.nodeTableBytes()) }

func (p *Plan) nodeTableBytes() int {
	textBytes := 32
	if p.Structure == Metapopulation {
		textBytes = 600 // Each city is listed in the JSON of the result.
	}
	totalsBytes := int(unsafe.Sizeof(ensemble.Node{})) * p.copiesOfTotals()
	return p.Graph.Nodes() * (totalsBytes + textBytes)
}

// PointBytes is about the memory for the plan as one point of a sweep: two copies of its totals, and its result.
func (p *Plan) PointBytes() int {
	const resultBytes, indexBytes = 16 << 10, 7 << 10
	bytes := resultBytes
	if p.Deterministic {
		return bytes // Its histograms stay empty.
	}
	for _, outcome := range p.Outcomes {
		if outcome.Units == FixedScale {
			// Its values are large, so they spread over many pages, and the index of those is long.
			bytes += 2 * (indexBytes + pageBytes*min(p.Runs, 128))
		} else {
			bytes += 2 * pageBytes * min(p.Runs, 16)
		}
	}
	return bytes
}
