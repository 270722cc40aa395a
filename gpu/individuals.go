//go:build cgo

package gpu

import (
	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/models/reedfrost"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/plan"
)

// individuals launches shaders/individuals.comp: S -> I with chance 1 - (1-p)^I, and I -> R.
type individuals struct {
	*grid
	plan    *plan.Plan
	kernel  program
	tallies buffer
	results []uint32
}

func newIndividuals(c *grid, p *plan.Plan) shaped {
	return &individuals{grid: c, plan: p, results: make([]uint32, cells.MaxSpan), tallies: c.buffer(1 + cells.MaxSpan)}
}

func (e *individuals) reshape(s shape) (err error) {
	e.shape, e.shape.words = s, 1
	e.tallies.bindStorage(0)
	e.kernel, err = e.prepare("individuals.comp", e.defines(e.plan.Cells))
	return err
}

func setProbability(location int32, c fixed.Probability) {
	gl.Uniform2ui(location, uint32(c>>32), uint32(c))
}

func (e *individuals) Advance(span cells.Span, tallies []engine.Tally) error {
	results := e.results[:len(tallies)]
	err := e.do(func() error {
		e.tallies.clear(1, len(results))
		e.tallies.write([]uint32{uint32(span.Counts[1])})
		e.tallies.bindStorage(0)
		e.kernel.use()
		setSeed(span.Stream)
		setProbability(seedLocation+1, reedfrost.P(span.Phase))
		for i := range tallies {
			gl.Uniform2ui(kernelLocation, uint32(span.Step+i), span.Stream.Run)
			e.sweep(e.shape, 1+i, 0)
			gl.MemoryBarrier(gl.SHADER_STORAGE_BARRIER_BIT) // the next step reads this one's tally
		}
		e.tallies.read(1, results)
		return nil
	})
	for i, cases := range results {
		reedfrost.SetTally(&tallies[i], span.Counts, int64(cases))
		span.Counts = tallies[i].Counts
	}
	return err
}
