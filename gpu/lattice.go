//go:build cgo

package gpu

import (
	"cmp"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/plan"
)

// lattice launches shaders/lattice.comp: infection with chance 1 - (1-beta)^n, then the spontaneous exits.
type lattice struct {
	*grid
	plan             *plan.Plan
	kernel           program
	chances, tallies buffer
	phase            *plan.Phase // whose chances are on the device
	results          []uint32
}

// maxTallyWords is the 16 MiB that OpenGL promises for a storage block.
const maxTallyWords = 4 << 20

func newLattice(c *grid, p *plan.Plan) shaped {
	e := &lattice{grid: c, plan: p, results: make([]uint32, min(cells.MaxSpan*len(c.slabs)*len(p.Compartments), maxTallyWords))}
	e.chances, e.tallies = c.buffer(4*len(p.Disease.Trials)), c.buffer(len(e.results))
	return e
}

func (e *lattice) reshape(s shape) (err error) {
	d := e.plan.Disease
	e.shape = s
	if len(d.Trials) > 64 {
		e.shape.words = 1 // the code grows with both
	}
	// llvmpipe ends an invocation's loops after 65,535 turns in all. A row takes at most this many.
	turns := 100*len(d.RoundEnds)*e.shape.words + 300
	e.shape.rows = min(e.shape.rows, max(60000/turns-2, 1))
	e.bindBuffers()
	e.kernel, err = e.prepare("lattice.comp", defineTrials(e.defines(e.plan.Cells), e.plan).Int("WORDS", e.shape.words))
	return err
}

func (e *lattice) bindBuffers() {
	e.chances.bindUniform(0)
	e.tallies.bindStorage(0)
}

func (e *lattice) Advance(span cells.Span, tallies []engine.Tally) error {
	width := len(tallies[0].Counts)
	if most := len(e.results) / width / len(e.slabs); len(tallies) > most {
		err := e.Advance(span, tallies[:most])
		span.Step += most
		return cmp.Or(err, e.Advance(span, tallies[most:]))
	}
	results := e.results[:len(tallies)*width*len(e.slabs)]
	err := e.do(func() error {
		if e.phase != span.Phase {
			e.phase = span.Phase
			e.chances.write(chanceWords(span.Phase.Thresholds.Trials))
		}
		e.tallies.clear(0, len(results))
		e.bindBuffers()
		e.kernel.use()
		setSeed(span.Stream)
		for i := range tallies {
			gl.Uniform2ui(kernelLocation, uint32(span.Step+i), span.Stream.Run)
			e.sweep(e.shape, i*width, len(tallies)*width)
		}
		e.tallies.read(0, results)
		return nil
	})
	for i := range tallies {
		t := &tallies[i]
		t.Counts[0], t.Infections = int64(e.layout.Width*e.layout.Height), e.overSlabs(results, i*width)
		for c := 1; c < len(t.Counts); c++ {
			t.Counts[c] = e.overSlabs(results, i*width+c)
			t.Counts[0] -= t.Counts[c]
		}
	}
	return err
}
