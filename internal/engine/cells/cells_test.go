package cells_test

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"
	"testing/synctest"

	"github.com/cespare/xxhash/v2"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

// A frontKernel has a rule that can be followed by hand. In each row, a cell in state 1 goes to state 2, and puts the
// cell to its right in state 1 if that is in state 0.
type frontKernel struct {
	grid *planes.Grid
	// steps has the span that each step was made in.
	steps []cells.Span
}

func (k *frontKernel) Load(fill func(*planes.Grid)) error {
	clear(k.grid.Words)
	fill(k.grid)
	return nil
}

func (k *frontKernel) Advance(span cells.Span, tallies []engine.Tally) error {
	for i := range tallies {
		infections := k.step()
		k.steps = append(k.steps, span)
		tally := &tallies[i]
		tally.Infected = infections > 0
		if !span.SkipCounting {
			copy(tally.Counts, k.grid.Histogram(3))
			tally.Infections = infections
			tally.Fingerprint = k.grid.Fingerprint(0)
		}
	}
	return nil
}

func (k *frontKernel) step() (infections int64) {
	g := k.grid
	for y := range g.Height {
		for x := g.Width - 1; x >= 0; x-- {
			if g.At(x, y) != 1 {
				continue
			}
			g.Set(x, y, 2)
			if x+1 < g.Width && g.At(x+1, y) == 0 {
				g.Set(x+1, y, 1)
				infections++
			}
		}
	}
	return infections
}

func (k *frontKernel) Read(y int, into *planes.Grid) error {
	copy(into.Words, k.grid.Rows(y, y+into.Height).Words)
	return nil
}

func (k *frontKernel) Write(y int, rows *planes.Grid) error {
	copy(k.grid.Rows(y, y+rows.Height).Words, rows.Words)
	return nil
}

func (*frontKernel) Close() {}

// The front crosses the top row in 20 steps.
const (
	sir       = "lattice size=20x2 source=0,0 beta=.5 gamma=.5 "
	automaton = "gh size=20x2 source=0,0 infectious-steps=1 immune-steps=1 "
)

func newTotals(t *testing.T, p *plan.Plan) *ensemble.Totals {
	t.Helper()
	schema, err := p.Schema(true, true)
	plantest.OK(t, err)
	return ensemble.New(schema)
}

func start(t *testing.T, p *plan.Plan) (*cells.Run, *frontKernel) {
	t.Helper()
	kernel := &frontKernel{grid: planes.New(p.Cells.Layout)}
	r := cells.NewRun(p, kernel)
	plantest.OK(t, r.Start(0, newTotals(t, p)))
	return r, kernel
}

func reach(t *testing.T, r *cells.Run, time float64) {
	t.Helper()
	for r.Time() < time {
		plantest.OK(t, r.Advance(time, false))
	}
}

func conclude(t *testing.T, r *cells.Run) *ensemble.Totals {
	t.Helper()
	totals := newTotals(t, r.Plan)
	plantest.OK(t, engine.AdvanceToEnd(t.Context(), r, r.Plan))
	plantest.OK(t, r.Finish(totals))
	return totals
}

// outcomes returns those of the one run of some totals.
func outcomes(totals *ensemble.Totals) []int64 { return totals.Tables.Outcomes[1:] }

func TestARunEndsWithItsEpidemic(t *testing.T) {
	r, _ := start(t, plantest.Plan(t, sir+"every=8"))
	totals := conclude(t, r)
	plantest.Equal(t, "the final size, peak, time of the peak and duration", outcomes(totals), []int64{20, 1, 0, 20})
	plantest.Equal(t, "the samples", totals.Series.Paths[0].Samples, []int64{39, 1, 0, 1, 31, 1, 8, 9, 23, 1, 16, 17, 20, 0, 20, 20})
	plantest.Equal(t, "the time", r.Time(), 20)

	// The digest is of the width, and then of the two planes of each row. The top row is all in state 2.
	var words []byte
	for _, word := range []uint64{20, 0, 1<<20 - 1, 0, 0} {
		words = binary.LittleEndian.AppendUint64(words, word)
	}
	plantest.Equal(t, "the digest", totals.Digest, ensemble.Term(0, xxhash.Sum64(words)))
}

func TestNoStepPassesTheEndIfPeopleStillMove(t *testing.T) {
	r, kernel := start(t, plantest.Plan(t, sir+"disease=sirs xi=.1"))
	for !r.Over() {
		plantest.OK(t, r.Advance(1000, true))
	}
	plantest.Equal(t, "the steps made", len(kernel.steps), 20)
}

func TestAChangeActsFromItsStep(t *testing.T) {
	r, kernel := start(t, plantest.Changed(t, plantest.Plan(t, sir+"steps=5"), 3, "beta", 0.25))
	conclude(t, r)
	var betas []float64
	for _, span := range kernel.steps {
		betas = append(betas, span.Phase.Parameters["beta"])
	}
	plantest.Equal(t, "beta in each step", betas, []float64{0.5, 0.5, 0.5, 0.25, 0.25})
	plantest.Equal(t, "the start of the second span", kernel.steps[3].Step, 3)
}

func TestPaintIsCountedAtItsStep(t *testing.T) {
	p := plantest.Plan(t, sir+"steps=4")
	p = plantest.Painted(t, p, 0, "I", "19,1")
	p = plantest.Painted(t, p, 2, "I", "1,0", "3,0") // These cells are in R, I and S.
	r, _ := start(t, p)
	plantest.Equal(t, "the counts at time 0", r.Counts(), []float64{38, 2, 0})
	reach(t, r, 2)
	plantest.Equal(t, "the counts at time 2", r.Counts(), []float64{35, 3, 2})
	// The cases are the first 2, 2 by the front, 2 painted, and 2 more by the front.
	plantest.Equal(t, "the outcomes", outcomes(conclude(t, r)), []int64{8, 3, 2, 4})
}

func TestPaintCorrectsTheFingerprint(t *testing.T) {
	r, kernel := start(t, plantest.Painted(t, plantest.Plan(t, automaton), 2, "I", "7,1"))
	reach(t, r, 2)
	plantest.Equal(t, "the first state searched", r.Search.History[0].Fingerprint, kernel.grid.Fingerprint(0))
}

func TestASpanStartsFromTheFingerprintAfterALatePaint(t *testing.T) {
	r, kernel := start(t, plantest.Plan(t, automaton))
	reach(t, r, 2)
	plantest.OK(t, r.Follow(plantest.Painted(t, r.Plan, 2, "I", "7,1")))
	want := kernel.grid.Fingerprint(0)
	reach(t, r, 3)
	plantest.Equal(t, "the fingerprint", kernel.steps[2].Fingerprint, want)
}

func TestPaintThatIsAddedLaterComesToTheSame(t *testing.T) {
	p := plantest.Painted(t, plantest.Plan(t, sir+"steps=9"), 3, "I", "5,1")
	p = plantest.Painted(t, p, 3, "S", "5,1")
	painted := plantest.Painted(t, p, 3, "I", "9,1")
	planned, _ := start(t, painted)
	steered, _ := start(t, p)
	reach(t, steered, 3)
	plantest.OK(t, steered.Follow(painted))
	got, want := conclude(t, steered), conclude(t, planned)
	plantest.Equal(t, "the digest", got.Digest, want.Digest)
	// The fronts make 10 and 7 cases, and one more was painted and cleared.
	plantest.Equal(t, "the final sizes", []int64{outcomes(got)[0], outcomes(want)[0]}, []int64{18, 18})
}

func TestCountingIsSkippedBetweenFarSamples(t *testing.T) {
	r, kernel := start(t, plantest.Plan(t, automaton+"size=60x1 every=32 steps=90"))
	var totals *ensemble.Totals
	// Spans grow only while they are quick, and under this fake clock they take no time.
	synctest.Test(t, func(t *testing.T) { totals = conclude(t, r) })
	plantest.Equal(t, "the samples", totals.Series.Paths[0].Samples, []int64{59, 1, 0, 27, 1, 32, 0, 0, 60, 0, 0, 60})
	plantest.Equal(t, "the peak, its time and the duration", outcomes(totals), []int64{1, 0, 60})
	skipped := slices.ContainsFunc(kernel.steps, func(span cells.Span) bool { return span.SkipCounting })
	plantest.Equal(t, "some counting is skipped", skipped, true)
}

func TestAStoredRunGoesOnAndDamagedCellsAreRefused(t *testing.T) {
	p := plantest.Painted(t, plantest.Plan(t, sir+"steps=9"), 2, "I", "0,1")
	original, _ := start(t, p)
	reach(t, original, 3)
	var state bytes.Buffer
	plantest.OK(t, codec.Write(&state, original.Save))
	header := original.Header()
	header.Track = new(header.Track.Clone())
	unstarted := func() *cells.Run { return cells.NewRun(p, &frontKernel{grid: planes.New(p.Cells.Layout)}) }

	// The first word is plane 0 of the top row, in which cells 0 to 2 are in state 2 and cell 3 is in state 1.
	for name, cell := range map[string]int{"an unknown state": 0, "another count": 5, "a cell in the padding": 20} {
		damaged := bytes.Clone(state.Bytes())
		damaged[cell/8] ^= 1 << (cell % 8)
		plantest.Fails(t, name, engine.Restore(unstarted(), p, 0, newTotals(t, p), header, bytes.NewReader(damaged)), "its cells")
	}

	restored := unstarted()
	plantest.OK(t, engine.Restore(restored, p, 0, newTotals(t, p), header, &state))
	var read engine.State
	plantest.OK(t, restored.Read(&read))
	plantest.Equal(t, "the two fronts", []uint8{read.Cells.At(3, 0), read.Cells.At(1, 1)}, []uint8{1, 1})
	plantest.Equal(t, "the totals", conclude(t, restored), conclude(t, original))
}
