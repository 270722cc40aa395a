package diffusion_test

import (
	"bytes"
	"testing"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/models/diffusion"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

// A halvingKernel moves half of each cell's infectious share to R in a step. It reports beta as the infections, so that the
// cases add up the values that the steps were made with.
type halvingKernel struct{ shares *field.Field }

func (k *halvingKernel) Write(top int, rows *field.Field) error {
	for layer := range rows.Layers {
		for y := range rows.Height {
			copy(k.shares.Row(layer, top+y), rows.Row(layer, y))
		}
	}
	return nil
}

func (k *halvingKernel) Read(top int, into *field.Field) error {
	for layer := range into.Layers {
		for y := range into.Height {
			copy(into.Row(layer, y), k.shares.Row(layer, top+y))
		}
	}
	return nil
}

func (k *halvingKernel) Advance(phase *plan.Phase, sums [][]float64) error {
	for _, row := range sums {
		for y := range k.shares.Height {
			infectious, recovered := k.shares.Row(1, y), k.shares.Row(2, y)
			for x := range infectious {
				infectious[x] /= 2
				recovered[x] += infectious[x]
			}
		}
		copy(row, k.shares.Totals())
		row[3] = phase.Parameters["beta"]
	}
	return nil
}

func (*halvingKernel) Close() {}

const sir = "diffusion size=3x2 source=1,1 beta=0 gamma=1 diffusion=I=.1 dt=.5 "

func start(t *testing.T, p *plan.Plan) (*diffusion.Run, *halvingKernel, *ensemble.Totals) {
	t.Helper()
	schema, err := p.Schema(true, false)
	plantest.OK(t, err)
	totals := ensemble.New(schema)
	kernel := &halvingKernel{field.New(p.FieldShape())}
	r := diffusion.NewRun(p, kernel)
	plantest.OK(t, r.Start(0, totals))
	return r, kernel, totals
}

func solve(t *testing.T, p *plan.Plan) *ensemble.Totals {
	t.Helper()
	r, _, totals := start(t, p)
	plantest.OK(t, engine.AdvanceToEnd(t.Context(), r, p))
	plantest.OK(t, r.Finish(totals))
	return totals
}

func reach(t *testing.T, r *diffusion.Run, time float64) {
	t.Helper()
	for r.Time() < time {
		plantest.OK(t, r.Advance(time, false))
	}
}

func TestASampleShowsTheLastStepBeforeIt(t *testing.T) {
	totals := solve(t, plantest.Plan(t, sir+"every=.75 time=1.7"))
	plantest.Equal(t, "the solution", *totals.Solution, ensemble.Solution{
		Final:    []float64{5, 0.125, 0.875, 1},
		Outcomes: []float64{1, 1, 0, 1.7}, // These are the final size, the peak, its time and the duration.
		Samples: []float64{
			5, 1, 0, 1,
			5, 0.5, 0.5, 1,
			5, 0.125, 0.875, 1,
			5, 0.125, 0.875, 1,
		},
	})
	plantest.Equal(t, "the runs still going", totals.StillGoing, 1)
}

func TestARunEndsAtTheFirstLookAfterItsEpidemic(t *testing.T) {
	// The infection is below a hundredth of a cell after 7 steps, and below a ten-thousandth after 14. The run looks every 32.
	p := plantest.Plan(t, sir)
	totals := solve(t, p)
	plantest.Equal(t, "the duration", totals.Solution.Outcomes[p.OutcomeIndex(plan.Duration)], 3.5)
	plantest.Equal(t, "the end, and the runs still going", []int64{totals.End, totals.StillGoing}, []int64{16e9, 0})
	plantest.Equal(t, "the end with a change to come", solve(t, plantest.Changed(t, p, 20, "gamma", 0.5)).End, 32e9)
}

func TestAChangeActsFromTheNextStep(t *testing.T) {
	// Of the steps from 0, 0.5, 1 and 1.5, the last two have the new value.
	for _, time := range []float64{0.6, 1} {
		p := plantest.Changed(t, plantest.Plan(t, sir+"time=2"), time, "beta", 0.25)
		plantest.Equal(t, "the final size", solve(t, p).Solution.Outcomes[p.OutcomeIndex(plan.FinalSize)], 1+2*0.25)
	}
}

func TestPaintFillsWholeCells(t *testing.T) {
	// At time 1.2 the source is three quarters recovered. Those and the whole of its neighbor are new cases.
	p := plantest.Plan(t, sir+"time=1.5")
	painted := plantest.Painted(t, p, 1.2, "I", "1,1", "2,1")
	planned := solve(t, painted)
	plantest.Equal(t, "the outcomes", planned.Solution.Outcomes, []float64{2.75, 2, 1.2, 1.5})
	plantest.Equal(t, "the end", planned.Solution.Final, []float64{4, 1, 1, 2.75})

	steered, _, totals := start(t, p)
	reach(t, steered, 1.2)
	plantest.OK(t, steered.Follow(painted))
	plantest.Equal(t, "the counts after a paint is added", steered.Counts(), []float64{4, 2, 0})
	plantest.OK(t, engine.AdvanceToEnd(t.Context(), steered, painted))
	plantest.OK(t, steered.Finish(totals))
	plantest.Equal(t, "the totals", totals, planned)
}

func TestAStoredRunGoesOnAndDamagedSharesAreRefused(t *testing.T) {
	p := plantest.Painted(t, plantest.Plan(t, sir+"time=3"), 0.5, "I", "0,0")
	original, kernel, _ := start(t, p)
	reach(t, original, 1.2)
	restore := func() (*diffusion.Run, *ensemble.Totals, error) {
		var state bytes.Buffer
		plantest.OK(t, codec.Write(&state, original.Save))
		r, _, totals := start(t, p)
		return r, totals, engine.Restore(r, p, 0, totals, original.Header(), &state)
	}
	restored, totals, err := restore()
	plantest.OK(t, err)

	kernel.shares.Shares[0] = -1
	_, _, err = restore()
	plantest.Fails(t, "a negative share", err, "its shares")

	plantest.OK(t, engine.AdvanceToEnd(t.Context(), restored, p))
	plantest.OK(t, restored.Finish(totals))
	plantest.Equal(t, "the totals", totals, solve(t, p))
}
