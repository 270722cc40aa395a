package cells_test

import (
	"testing"
	"testing/synctest"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

// An idleKernel has no cells, and takes no time. It notes the length of the span that starts at each step.
type idleKernel struct {
	cells.SparseKernel
	lengths map[int]int
}

func (*idleKernel) LoadSparse(*planes.Sparse) error { return nil }
func (*idleKernel) Read(int, *planes.Grid) error    { return nil }
func (*idleKernel) Write(int, *planes.Grid) error   { return nil }

func (k *idleKernel) Advance(span cells.Span, tallies []engine.Tally) error {
	k.lengths[span.Step] = len(tallies)
	return nil
}

// If all 2^26 cells were busy, four steps would take a moment.
func TestSpansStartShortWheneverTheWholeLatticeMayWake(t *testing.T) {
	p := plantest.Scenario(t, `model = "lattice"
		size = 8192
		steps = 9000
		beta = 0.5
		gamma = 0.5
		change = [{ time = 3000, beta = 0.1 }]
		paint = [{ time = 6000, compartment = "I", at = ["0,0"] }]`)
	synctest.Test(t, func(t *testing.T) {
		kernel := &idleKernel{lengths: map[int]int{}}
		r := cells.NewRun(p, kernel)
		for run := range 2 {
			plantest.OK(t, r.Start(run, ensemble.New(p.SummarySchema())))
			plantest.OK(t, engine.AdvanceToEnd(t.Context(), r, p))
			for _, step := range []int{0, 3000, 6000} {
				plantest.Equal(t, "the first span", kernel.lengths[step], 4)
				plantest.Equal(t, "the span after 4 + 8 + ... + 512 steps", kernel.lengths[step+1020], cells.MaxSpan)
			}
		}
	})
}
