// Package gh has the CPU's engines for the Greenberg-Hastings automaton on a lattice.
package gh

import (
	"slices"

	"github.com/epigpu/epigpu/cpu/internal/grid"
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/gh"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// tuned gives each worker bands of rows, which it streams through a pipeline of several steps.
type tuned struct {
	*grid.Packed
	pipelines []*ghPipeline
}

// A ghPipeline holds the rows in flight, which stay in the cache. Stage s steps a row once stage s-1 has
// stepped the row below it.
type ghPipeline struct {
	*grid.Packed
	kernels simd.Set
	front   simd.Wavefront
	sums    [planes.Halo]simd.Sums
	// The buffers rotate, so the pipeline comes back to the same turn after so many rows.
	turns [planes.Halo + 1]ghTurn
}

// A ghTurn is which buffers take the row that comes in, and which the stages work on.
type ghTurn struct {
	incoming simd.Mark
	stages   [planes.Halo]simd.Stage
}

// New returns the tuned engine.
func New(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	lattice, err := grid.NewPacked(p.Cells)
	if err != nil {
		return nil, err
	}
	e := &tuned{Packed: lattice}
	for range min(m.Workers(lattice.Stride()*lattice.Height/2), max(lattice.Height/(2*planes.Halo), 1)) {
		e.pipelines = append(e.pipelines, newGHPipeline(lattice, gh.Of(p), m.Kernels))
	}
	return cells.NewRun(p, e), nil
}

func newGHPipeline(c *grid.Packed, rule *gh.Rule, kernels simd.Set) *ghPipeline {
	words := simd.Pad(c.Stride())
	p := &ghPipeline{Packed: c, kernels: kernels}
	f := &p.front
	*f = simd.Wavefront{
		Words: words, Depth: (c.Depth + 1) &^ 1, Moore: c.Moore, Pitch: uint32(c.Groups()), Sums: &p.sums,
		Inside: simd.Words(words), Groups: simd.Words(words), Nothing: simd.Words(words),
	}
	if c.Wrap {
		f.Width = c.Width
	}
	for plane := range f.NotLast {
		f.NotInfectious[plane], f.NotLast[plane] = uint64(rule.Infectious>>plane&1-1), uint64(rule.Last()>>plane&1-1)
	}
	for i := range c.Stride() {
		f.Inside[i], f.Groups[i] = c.CellMask(i), 1<<32-1|-min(c.CellMask(i)>>32, 1)
	}
	// Each stage's input has who is infectious in its last three rows.
	const n, pad = len(p.turns), simd.Vector
	arena := simd.Words(n*words*f.Depth + 3*n*(words+pad) + pad)
	row := func(i int) []uint64 { return arena[(i+n)%n*words*f.Depth:][:words*f.Depth] }
	marks := func(stage, i int) []uint64 {
		return arena[n*words*f.Depth+(3*stage+(i+3)%3)*(words+pad)+pad-1:][:words+2]
	}
	for t := range p.turns {
		p.turns[t].incoming = simd.Mark{Wavefront: f, Planes: row(t), Out: marks(0, t)}
		for s := range p.turns[t].stages {
			p.turns[t].stages[s] = simd.Stage{Planes: row(t - 1 - s), Above: marks(s, t-2), Beside: marks(s, t-1), Below: marks(s, t), Out: marks(s+1, t)}
		}
	}
	return p
}

func (e *tuned) Advance(span cells.Span, tallies []engine.Tally) error {
	// A band recomputes a few rows of its neighbors, so there are only enough to even out the load.
	bands := len(e.pipelines)
	if bands > 1 {
		bands *= min(max(e.Height/(bands*64*planes.Halo), 1), 4)
	}
	passes := slices.Collect(slices.Chunk(tallies, planes.Halo))
	machine.ShareRounds(len(e.pipelines), bands, len(passes), func(worker, band int) {
		e.pipelines[worker].run(band*e.Height/bands, (band+1)*e.Height/bands, len(passes[0]), span.SkipCounting)
	}, func(int) {
		pass := passes[0]
		passes = passes[1:]
		e.Swap()
		for s := range pass {
			var infectious, cycling int64
			var fingerprint planes.Fingerprint
			for _, p := range e.pipelines {
				i, c, f := p.sums[s].Total()
				infectious, cycling, fingerprint, p.sums[s] = infectious+i, cycling+c, fingerprint.Plus(f), simd.Sums{}
			}
			gh.SetTally(&pass[s], int64(e.Width*e.Height), infectious, cycling, fingerprint)
		}
	})
	return nil
}

// run writes rows from..to-1, so many steps later, to the next grid. While the pipeline fills, its later
// stages work on stale rows, which never reach the band.
func (p *ghPipeline) run(from, to, steps int, skim bool) {
	f, stride := &p.front, p.Stride()
	owned := &f.Counted
	f.Outside, f.Noted, f.Counted = 0, 0, 0
	if skim {
		owned = &f.Noted
	}
	for y, t := from-steps, 0; y < to+steps; y, t = y+1, (t+1)%len(p.turns) {
		turn, source := &p.turns[t], p.Row(y)
		if source == nil {
			clear(turn.incoming.Planes)
		} else {
			p.copyPlanes(turn.incoming.Planes, f.Words, source, stride)
		}
		p.kernels.Mark(&turn.incoming)
		if p.Wrap {
			simd.Join(turn.incoming.Out, p.Width)
		}
		f.Stages, f.Place = turn.stages[:steps], uint32(y-1)*f.Pitch
		p.kernels.Advance[f.Depth/2-1](f)
		if y-steps >= from {
			p.copyPlanes(p.Next.Row(y-steps), stride, f.Stages[steps-1].Planes, f.Words)
		}
		f.Outside, *owned = f.Outside<<1, *owned<<1
		if source == nil {
			f.Outside++
		} else if y >= from && y < to {
			*owned++
		}
	}
}

// copyPlanes copies a row between two arrays, given the words from one plane to the next in each.
func (p *ghPipeline) copyPlanes(to []uint64, toSpan int, from []uint64, fromSpan int) {
	if toSpan == fromSpan {
		copy(to, from)
		return
	}
	for plane := range p.Depth {
		copy(to[plane*toSpan:][:min(toSpan, fromSpan)], from[plane*fromSpan:])
	}
}
