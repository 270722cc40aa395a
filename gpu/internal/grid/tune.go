//go:build cgo

package grid

// This file is an autotuner. The best shape for a software driver, with few long invocations, starves a GPU, and GPUs
// differ in their registers and their number of cores. So where the work is long enough to repay it, a few shapes are
// timed on the run's own cells. The device remembers the fastest.

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A shape is timed at least minTimings times, and then again until it has had maxTimings or timePerShape.
const (
	minTimings   = 2
	maxTimings   = 5
	timePerShape = 30 * time.Millisecond
)

// worthTuning reports whether the plan has so much work that tuning repays its cost.
func (g *Grid) worthTuning() bool {
	const (
		minCells    = 1 << 20
		likelySteps = 10_000 // A greater length may be only a limit.
	)
	minCellUpdates := float64(1 << 28)
	if g.Device.Software {
		minCellUpdates = 1 << 31
	}
	p := g.plan
	updates := float64(p.Population) * float64(min(p.Steps, likelySteps)) * float64(p.Runs)
	return p.Population >= minCells && updates >= minCellUpdates && len(g.candidates()) > 1
}

// tuningKey is the same for work to which the same shape is suited: that with one source, and the same candidates.
func (g *Grid) tuningKey() string {
	candidates := g.candidates()
	file, defines := g.source(Form{SkipCounting: g.plan.SkipsCounting()}, candidates[0])
	source, _ := glsl.Source(file, defines) // The files are built into the program.
	widthClass, heightClass := bits.Len(uint(g.layout.Width)), bits.Len(uint(g.layout.Rows()))
	return fmt.Sprintf("%s %016x", file, xxhash.Sum64String(fmt.Sprint(source, candidates, widthClass, heightClass)))
}

// knownShape returns the shape that was forced, or found fastest before. If there is none, it returns the first choice.
func (g *Grid) knownShape() (shape device.Shape, isKnown bool) {
	if g.Device.ForcedShape != nil {
		return g.kernel.Nearest(*g.Device.ForcedShape), true
	}
	candidates := g.candidates()
	if tuned, _ := g.Device.Recall(g.tuningKey()); slices.Contains(candidates, tuned) {
		return tuned, true
	}
	return candidates[0], false
}

// prepareDense readies the programs that step the whole lattice, unless that has been done.
func (g *Grid) prepareDense() error {
	if g.dense.counting != 0 {
		return nil
	}
	shape, isKnown := g.knownShape()
	g.needsTuning = !isKnown && g.worthTuning()
	return g.reshape(shape)
}

// reshape compiles the programs of a shape, and tests them.
func (g *Grid) reshape(shape device.Shape) (err error) {
	g.dense, err = g.compile(Form{}, shape)
	if err != nil {
		return err
	}
	if err := g.proveDense(); err != nil {
		return err
	}
	return g.warmUp(func() { setPass(g.tallies.first(0), 0, 0) }, g.dense.counting, g.dense.skipCounting)
}

// guesses returns a shape for each set of programs that is worth compiling. Its rows are those that divide a slab
// among enough invocations to keep the device busy.
func (g *Grid) guesses() []device.Shape {
	slabRows := g.layout.Height / g.layout.Slabs
	if g.Device.Software {
		// A software driver compiles slowly, and a few work groups occupy all its threads.
		const invocations = 8 * device.WorkGroupSize
		rows := g.layout.Groups() * slabRows / 3 / invocations
		return []device.Shape{{Words: min(3, g.layout.Groups()), Rows: max(rows, 2*planes.Halo), Stages: planes.Halo}}
	}
	const tallest = 32
	var guesses []device.Shape
	for i, guess := range g.kernel.Shapes() {
		strips := slabRows * g.stripsAcross(guess)
		if i > 0 && strips < leastInvocations(guess) {
			continue
		}
		// A strip reads Stages rows above and below its own, so a much shorter one is mostly overhead.
		guess.Rows = min(max(strips/(2*device.BusyInvocations), 2*guess.Stages), tallest)
		guesses = append(guesses, guess)
	}
	return guesses
}

// AllShapes returns a shape for each set of programs that the tuner may choose, on a GPU or on a software driver.
func AllShapes(kernel Kernel) []device.Shape {
	var all []device.Shape
	for _, shape := range append(kernel.Shapes(), device.Shape{Words: 3, Stages: planes.Halo}) {
		shape.Rows = 2*shape.Stages + 1
		shape = kernel.Nearest(shape)
		if !slices.ContainsFunc(all, func(other device.Shape) bool { return other.Words == shape.Words && other.Stages == shape.Stages }) {
			all = append(all, shape)
		}
	}
	return all
}

// candidates returns each guess with up to four heights of strip, which need no compiling. The first choice comes first.
func (g *Grid) candidates() []device.Shape {
	var all []device.Shape
	for _, shape := range g.guesses() {
		usual := min(shape.Rows, MaxStripRows/2)
		for _, rows := range []int{usual, 2 * usual, max(usual/2, 1), max(usual/4, 1)} {
			shape.Rows = rows
			candidate := g.kernel.Nearest(shape)
			candidate.Rows = g.stripRows(candidate, g.layout.Height/g.layout.Slabs)
			if !slices.Contains(all, candidate) {
				all = append(all, candidate)
			}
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
	g.Device.Remember(g.tuningKey(), best)
	return g.reshape(best)
}

// timeShape returns the shortest time that some steps take with a shape.
func (g *Grid) timeShape(shape device.Shape) (time.Duration, error) {
	if err := g.reshape(shape); err != nil {
		return 0, err
	}
	shortest := time.Duration(math.MaxInt64)
	began := time.Now()
	for timings := range maxTimings {
		if timings >= minTimings && time.Since(began) >= timePerShape {
			break
		}
		start := time.Now()
		if err := g.Timed(g.rehearse); err != nil {
			return 0, err
		}
		shortest = min(shortest, time.Since(start))
	}
	return shortest, nil
}

// rehearse makes some passes over the first slab, and waits for them. It swaps no textures, and so leaves the state as it
// was. The passes have the barriers of real ones, since without those a GPU would overlap them.
func (g *Grid) rehearse() {
	span := cells.Span{Counts: make([]int64, len(g.plan.Compartments)), SkipCounting: g.plan.SkipsCounting()}
	span.Counts[g.plan.FirstCase] = 1 // With no case, Reed-Frost would draw nothing.
	span.Phase = g.plan.FirstPhase()
	steps := g.rehearsedSteps()
	program, _ := g.dense.choose(span, steps)
	g.startSpan(span, steps)
	program.Use()
	for step := 0; step < steps; step += g.dense.shape.Stages {
		setPass(g.tallies.first(0), step, steps-step)
		g.dispatchSlab(0)
		device.Swap()
	}
	g.readTallies(1)
}

// rehearsedSteps returns a number of steps that all shapes make in whole passes. On a GPU they take longer than the wait
// for them.
func (g *Grid) rehearsedSteps() int {
	steps := 2
	if g.plan.FusesSteps {
		steps = planes.Halo
	}
	if g.Device.Software {
		return steps
	}
	return steps * max(device.SafeWork/steps/(g.layout.Groups()*g.layout.Rows()), 1)
}
