package plan

import (
	"cmp"
	"runtime"
	"unsafe"

	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/ensemble"
)

// These estimate the memory for results, so that what will not fit is refused before the work and not after it.

// pageBytes is the size of the piece by which a histogram grows.
const pageBytes = 256

// workers returns the most threads that will each keep totals of their own.
func (p *Plan) workers() int {
	return min(cmp.Or(p.Planner.Threads, runtime.GOMAXPROCS(0)), p.Runs)
}

// CheckNextBatch refuses to go on with an ensemble whose histograms are outgrowing the memory, given the totals of
// its last batch. How many pages they need cannot be known before.
func (p *Plan) CheckNextBatch(last *ensemble.Totals) error {
	if err := memory.CheckPieces(last.Bytes() * (2 + p.workers())); err != nil {
		return p.Errorf("every", "sample less often, as the time series of the ensemble has no room to grow (%v)", err)
	}
	return nil
}

// CheckNodeTable refuses a table of nodes that would not fit, in all the totals that hold one and as text.
func (p *Plan) CheckNodeTable() error {
	textBytes := 32
	if p.Structure == Metapopulation {
		textBytes = 600 // each is in the JSON
	}
	return memory.Check(p.Graph.Nodes() * (int(unsafe.Sizeof(ensemble.Node{}))*(2+p.workers()) + textBytes))
}

// PointBytes is about the memory for the plan as one point of a sweep: two copies of its totals, and its result.
func (p *Plan) PointBytes() int {
	const resultBytes, indexBytes = 16 << 10, 7 << 10
	bytes := resultBytes
	for _, outcome := range p.Outcomes {
		switch {
		case p.Deterministic:
		case outcome.Units == FixedScale: // its values are large, and so spread over many pages
			bytes += 2 * (indexBytes + pageBytes*min(p.Runs, 128))
		default:
			bytes += 2 * pageBytes * min(p.Runs, 16)
		}
	}
	return bytes
}
