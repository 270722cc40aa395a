package cpu

import (
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/kernel"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/planes"
)

// ghStages is the most steps of one pass over the lattice. More would push a pipeline out of the cache.
const ghStages = 8

// gh gives each worker bands of rows, which it streams through a pipeline of several steps.
type gh struct {
	*packedCells
	pipelines []*ghPipeline
}

// A ghPipeline holds the rows in flight. Stage s steps a row once stage s-1 has stepped the row below it.
type ghPipeline struct {
	*packedCells
	kernels kernel.Set
	args    kernel.GHRow
	rows    [ghStages + 1][]uint64
	// infectious holds, for the input of each stage, who is infectious in its last three rows.
	infectious [ghStages + 1][3][]uint64
	sums       [ghStages]ghSum
}

type ghSum struct {
	infectious, cycling int64
	fingerprint         planes.Fingerprint
}

func newGH(b backend, p *plan.Plan) (engine.Stepper, error) {
	cells, err := newPackedCells(p.Cells)
	if err != nil {
		return nil, err
	}
	e := &gh{packedCells: cells}
	for range min(workers(b.threads, cells.Stride()*cells.Height), max(cells.Height/(2*ghStages), 1)) {
		e.pipelines = append(e.pipelines, newGHPipeline(cells, *p.GH, b.kernels))
	}
	return e, nil
}

func newGHPipeline(c *packedCells, rule plan.GH, kernels kernel.Set) *ghPipeline {
	words := kernel.Pad(c.Stride())
	p := &ghPipeline{packedCells: c, kernels: kernels, args: kernel.GHRow{
		Words: words, Depth: c.Depth, LastInfectious: rule.Infectious, Last: rule.Last(), Moore: c.Moore,
		Groups: c.Groups(), Inside: kernel.Words(words), Scratch: kernel.Words(2 * words),
	}}
	for i := range c.Stride() {
		p.args.Inside[i] = c.Inside(i)
	}
	for s := range p.rows {
		p.rows[s] = kernel.Words(words * c.Depth)
		for i := range p.infectious[s] {
			p.infectious[s][i] = kernel.Words(words + 2*kernel.Vector)[kernel.Vector-1:]
		}
	}
	return p
}

func (e *gh) Advance(span engine.Span, tallies []engine.Tally) error {
	// A band recomputes a few rows of its neighbors, so there are only enough to even out the load.
	bands := len(e.pipelines)
	if bands > 1 {
		bands *= min(max(e.Height/(bands*64*ghStages), 1), 4)
	}
	for pass := range slices.Chunk(tallies, ghStages) {
		share(len(e.pipelines), bands, func(worker, band int) {
			e.pipelines[worker].run(band*e.Height/bands, (band+1)*e.Height/bands, len(pass), span.Skim)
		})
		e.swap()
		for s := range pass {
			var sum ghSum
			for _, p := range e.pipelines {
				part := p.sums[s]
				sum = ghSum{sum.infectious + part.infectious, sum.cycling + part.cycling, sum.fingerprint.Plus(part.fingerprint)}
				p.sums[s] = ghSum{}
			}
			pass[s].SetGH(int64(e.Width*e.Height), sum.infectious, sum.cycling, sum.fingerprint)
		}
	}
	return nil
}

// run writes rows from..to-1, so many steps later, to the next grid.
func (p *ghPipeline) run(from, to, steps int, skim bool) {
	a, stride := &p.args, p.Stride()
	for y := from - steps; y < to+steps; y++ {
		// Buffers rotate so that index 0 is the newest row.
		oldest := p.rows[steps]
		copy(p.rows[1:steps+1], p.rows[:steps])
		p.rows[0] = oldest
		a.Planes, a.Out = oldest, p.rotate(0)
		if source := p.row(y); source == nil {
			clear(a.Out)
		} else {
			for plane := range p.Depth {
				copy(a.Planes[plane*a.Words:], source[plane*stride:][:stride])
			}
			p.kernels.Infectious(a)
			p.join(a.Out)
		}
		// A stage starts once its row can reach the band in the steps that are left.
		for s := 0; s < steps && y-1-s > from-steps+s; s++ {
			p.stage(s, y-1-s, y-1-s >= from && y-1-s < to, skim)
		}
		if y-steps >= from {
			target := p.next.Row(y - steps)
			for plane := range p.Depth {
				copy(target[plane*stride:][:stride], p.rows[steps][plane*a.Words:])
			}
		}
	}
}

// rotate makes room for a new row in the input of a stage, and returns it.
func (p *ghPipeline) rotate(s int) []uint64 {
	rows := &p.infectious[s]
	rows[0], rows[1], rows[2] = rows[2], rows[0], rows[1]
	return rows[0]
}

func (p *ghPipeline) stage(s, y int, owned, skim bool) {
	a, input, sum := &p.args, &p.infectious[s], &p.sums[s]
	a.Planes, a.Below, a.Beside, a.Above, a.Out = p.rows[s+1], input[0], input[1], input[2], p.rotate(s+1)
	if !p.Wrap && (y < 0 || y >= p.Height) {
		clear(a.Out)
		return
	}
	p.kernels.Advance(a)
	switch {
	case owned && !skim:
		a.Place, a.Infectious, a.Cycling, a.Fingerprint = y*a.Groups, sum.infectious, sum.cycling, sum.fingerprint
		p.kernels.Census(a)
		*sum = ghSum{a.Infectious, a.Cycling, a.Fingerprint}
	case owned && sum.infectious == 0 && slices.Max(a.Out[1:][:a.Words]) != 0:
		sum.infectious = 1
	}
	p.join(a.Out)
}
