//go:build cgo

package gpu

import (
	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/models/gh"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// ghKernel launches shaders/gh.comp: 0 -> 1 beside an infectious cell, s -> s+1 otherwise, and a+g -> 0.
type ghKernel struct {
	*grid
	plan           *plan.Plan
	counting, skim program
	tallies        buffer
	results        []uint32
}

const ghTallies = 4 // words a step

func newGH(c *grid, p *plan.Plan) shaped {
	e := &ghKernel{grid: c, plan: p, results: make([]uint32, len(c.slabs)*(cells.MaxSpan+planes.Halo)*ghTallies)} // idle stages tally too
	e.tallies = c.buffer(len(e.results))
	return e
}

func (e *ghKernel) reshape(s shape) (err error) {
	p := e.plan
	defines := e.defines(p.Cells).Int("INFECTIOUS", gh.Of(p).Infectious).Int("LAST", gh.Of(p).Last()).Int("WORDS", s.words).Int("STAGES", s.stages)
	e.shape = s
	e.tallies.bindStorage(0)
	e.counting, err = e.prepare("gh.comp", defines.Int("SKIP_COUNTING", 0))
	if err == nil {
		e.skim, err = e.prepare("gh.comp", defines.Bool("SKIP_COUNTING", p.SkipsCounting()))
	}
	return err
}

func (e *ghKernel) Advance(span cells.Span, tallies []engine.Tally) error {
	each := (len(tallies) + e.shape.stages) * ghTallies
	results := e.results[:each*len(e.slabs)]
	err := e.do(func() error {
		e.counting.use()
		if span.SkipCounting {
			e.skim.use()
		}
		e.tallies.clear(0, len(results))
		e.tallies.bindStorage(0)
		for step := 0; step < len(tallies); step += e.shape.stages {
			gl.Uniform1i(kernelLocation, int32(len(tallies)-step))
			e.sweep(e.shape, step*ghTallies, each)
		}
		e.tallies.read(0, results)
		return nil
	})
	for i := range tallies {
		r := func(word int) int64 { return e.overSlabs(results, i*ghTallies+word) }
		gh.SetTally(&tallies[i], int64(e.layout.Width*e.layout.Height), r(0), r(1), planes.Fingerprint{Low: uint32(r(2)), High: uint32(r(3))})
	}
	return err
}
