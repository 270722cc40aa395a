//go:build cgo

package gpu

import (
	"fmt"
	"math"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A shaped is a Stepper whose kernel can take any shape.
type shaped interface {
	cells.Kernel
	// reshape compiles for a shape, or the nearest that the kernel has. It runs on the context's thread.
	reshape(shape) error
}

// A tuner chooses a shape. The best one for a software driver, with few long invocations, starves a GPU,
// and GPUs differ in their registers and their number of cores. So where the work is long enough to repay
// it, a few shapes are timed on the run's own cells.
type tuner struct {
	shape shape
	// timing makes a sweep cover one slab, and leave the state as it was.
	timing bool

	engine shaped
	tuned  *plan.Plan // nil once the shape is settled
}

// worthTuning is in cell updates.
const worthTuning = 1 << 31

func (c *grid) key(p *plan.Plan) string {
	return fmt.Sprint(p.Engine, p.Compartments, c.layout, p.Cells.Moore, p.SkipsCounting())
}

// start gives an engine its first shape.
func (c *grid) start(e shaped, p *plan.Plan) error {
	first, known := c.timed[c.key(p)]
	c.engine = e
	if c.forced != nil {
		first = *c.forced
	} else if !known {
		first = c.candidates()[0]
		if p.Population >= 1<<20 && float64(p.Population)*float64(min(p.Steps, 1e4))*float64(p.Runs) >= worthTuning {
			c.tuned = p
		}
	}
	return e.reshape(first)
}

// candidates starts with the best guess. A software driver compiles slowly, so there only the rows vary.
func (c *grid) candidates() (all []shape) {
	groups := c.layout.Groups()
	height := c.layout.Height / c.layout.Slabs
	guesses := []shape{{1, groups * height >> 15, 4}, {1, groups * height >> 15, planes.Halo}, {min(3, groups), groups * height >> 16, 4}}
	if c.device.Software {
		guesses = []shape{{min(3, groups), groups * height / 3 / (8 * groupSize), planes.Halo}}
	}
	for _, guess := range guesses {
		rows := min(max(guess.rows, 2*guess.stages), maxStripRows/2)
		for _, guess.rows = range []int{rows, 2 * rows, rows / 2, max(rows/4, 1)} {
			all = append(all, guess)
		}
	}
	return all
}

// tune times the candidates, once, after the cells are loaded.
func (c *grid) tune() error {
	p := c.tuned
	if p == nil {
		return nil
	}
	span := cells.Span{Counts: make([]int64, len(p.Compartments)), SkipCounting: p.SkipsCounting()}
	tallies := engine.NewTallies(planes.Halo, len(p.Compartments))
	span.Counts[1] = 1
	if p.HasDisease() {
		span.Phase, tallies = &p.Disease.Phases[0], tallies[:2]
	}
	c.tuned, c.timing = nil, true
	defer func() { c.timing = false }()
	best, least := c.shape, time.Duration(math.MaxInt64)
	for _, candidate := range c.candidates() {
		err := c.do(func() error { return c.engine.reshape(candidate) })
		for try, began := 0, time.Now(); err == nil && try < 5 && (try < 2 || time.Since(began) < 30*time.Millisecond); try++ {
			from := time.Now()
			err = c.engine.Advance(span, tallies)
			if time.Since(from) < least {
				best, least = candidate, time.Since(from)
			}
		}
		if err != nil {
			return err
		}
	}
	return c.do(func() error {
		c.timed[c.key(p)] = best
		return c.engine.reshape(best)
	})
}
