//go:build cgo

package grid

// This file is an autotuner. The best shape for a software driver, with few long invocations, starves a GPU, and GPUs
// differ in their registers and their number of cores. So where the work is long enough to repay it, a few shapes are
// timed on the run's own cells.

import (
	"fmt"
	"math"
	"time"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A shape is timed at least minTimings times, and then again until it has had maxTimings or timePerShape.
const (
	minTimings   = 2
	maxTimings   = 5
	timePerShape = 30 * time.Millisecond
)

// worthTuning reports whether a plan has so much work that tuning repays its cost.
func worthTuning(p *plan.Plan) bool {
	const (
		minCells       = 1 << 20
		minCellUpdates = 1 << 31
		likelySteps    = 10_000 // A greater length may be only a limit.
	)
	updates := float64(p.Population) * float64(min(p.Steps, likelySteps)) * float64(p.Runs)
	return p.Population >= minCells && updates >= minCellUpdates
}

// tuningKey is the same for plans to which the same shape is suited.
func (g *Grid) tuningKey() string {
	p := g.Plan
	return fmt.Sprint(p.Engine, p.Compartments, g.layout, p.Cells.Moore, p.SkipsCounting())
}

func (g *Grid) reshape(shape device.Shape) (err error) {
	g.shape, err = g.kernel.Reshape(shape)
	return err
}

// setFirstShape gives the kernel the shape that is known to be best, or else a guess.
func (g *Grid) setFirstShape() error {
	if g.Device.ForcedShape != nil {
		return g.reshape(*g.Device.ForcedShape)
	}
	if tuned, known := g.Device.TunedShapes[g.tuningKey()]; known {
		return g.reshape(tuned)
	}
	g.needsTuning = worthTuning(g.Plan)
	return g.reshape(g.candidates()[0])
}

// guesses returns a shape for each set of programs that is worth compiling. Its rows are those that divide a slab
// among enough invocations to keep the device busy.
func (g *Grid) guesses() []device.Shape {
	widest := min(3, g.layout.Groups())
	slabGroups := g.layout.Groups() * (g.layout.Height / g.layout.Slabs)
	if g.Device.Software {
		// A software driver compiles slowly, and a few work groups occupy all its threads.
		const invocations = 8 * device.WorkGroupSize
		return []device.Shape{{Words: widest, Rows: slabGroups / 3 / invocations, Stages: planes.Halo}}
	}
	const invocations = 1 << 15
	return []device.Shape{
		{Words: 1, Rows: slabGroups / invocations, Stages: 4},
		{Words: 1, Rows: slabGroups / invocations, Stages: planes.Halo},
		{Words: widest, Rows: slabGroups / 2 / invocations, Stages: 4},
	}
}

// candidates returns each guess with four heights of strip, which need no compiling. The likeliest best comes first.
func (g *Grid) candidates() []device.Shape {
	var all []device.Shape
	for _, guess := range g.guesses() {
		// A strip reads Stages rows above and below its own, so a much shorter one is mostly overhead.
		usual := max(guess.Rows, 2*guess.Stages)
		usual = min(usual, MaxStripRows/2)
		for _, rows := range []int{usual, 2 * usual, usual / 2, max(usual/4, 1)} {
			all = append(all, device.Shape{Words: guess.Words, Rows: rows, Stages: guess.Stages})
		}
	}
	return all
}

// tune times the candidates if that is still to be done, and keeps the fastest. The cells must be loaded.
func (g *Grid) tune() error {
	if !g.needsTuning {
		return nil
	}
	g.needsTuning = false
	g.timing = true
	defer func() { g.timing = false }()

	var best device.Shape
	shortest := time.Duration(math.MaxInt64)
	for _, candidate := range g.candidates() {
		spent, err := g.timeShape(candidate)
		if err != nil {
			return err
		}
		if spent < shortest {
			best = candidate
			shortest = spent
		}
	}
	return g.Device.Do(func() error {
		g.Device.TunedShapes[g.tuningKey()] = best
		return g.reshape(best)
	})
}

// timeShape returns the shortest time that a few steps take with a shape.
func (g *Grid) timeShape(shape device.Shape) (time.Duration, error) {
	if err := g.Device.Do(func() error { return g.reshape(shape) }); err != nil {
		return 0, err
	}
	span, tallies := timedSpan(g.Plan)
	shortest := time.Duration(math.MaxInt64)
	began := time.Now()
	for timings := range maxTimings {
		if timings >= minTimings && time.Since(began) >= timePerShape {
			break
		}
		start := time.Now()
		if err := g.kernel.Advance(span, tallies); err != nil {
			return 0, err
		}
		shortest = min(shortest, time.Since(start))
	}
	return shortest, nil
}

// timedSpan returns the steps that are timed: two of a disease, or else as many as a kernel can fuse.
func timedSpan(p *plan.Plan) (cells.Span, []engine.Tally) {
	span := cells.Span{Counts: make([]int64, len(p.Compartments)), SkipCounting: p.SkipsCounting()}
	span.Counts[1] = 1 // With no case, Reed-Frost would draw nothing.
	steps := planes.Halo
	if p.HasDisease() {
		span.Phase = &p.Disease.Phases[0]
		steps = 2
	}
	return span, engine.NewTallies(steps, len(p.Compartments))
}
