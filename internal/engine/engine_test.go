package engine_test

import (
	"context"
	"testing"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

// A fakeRun makes one step at a time, and its epidemic is over at time 3. It has only the methods that the tests call.
type fakeRun struct {
	engine.Run
	header    engine.Header
	time      int
	onAdvance func()
	// ends has the time at which each run was finished.
	ends []int
}

func (r *fakeRun) Start(int, *ensemble.Totals) error {
	r.time = 0
	return nil
}

func (r *fakeRun) Advance(float64, bool) error {
	r.time++
	r.onAdvance()
	return nil
}

func (r *fakeRun) Finish(*ensemble.Totals) error {
	r.ends = append(r.ends, r.time)
	return nil
}

// Read marks the first cell of each row whose number is odd.
func (r *fakeRun) Read(into *engine.State) error {
	for y := range into.Cells.Height {
		into.Cells.Set(0, y, uint8((into.Top+y)%2))
	}
	return nil
}

func (r *fakeRun) Time() float64         { return float64(r.time) }
func (r *fakeRun) Over() bool            { return r.time >= 3 }
func (r *fakeRun) Header() engine.Header { return r.header }
func (r *fakeRun) Save(c *codec.Codec)   { codec.Values(c, &r.time) }

func TestCompleteGoesToTheEndThatThePlanSets(t *testing.T) {
	const sir = "lattice size=9x9 beta=.5 gamma=.5 "
	for words, end := range map[string]int{sir: 3, sir + "steps=5": 5, sir + "steps=0": 0} {
		r := &fakeRun{onAdvance: func() {}}
		plantest.OK(t, engine.Complete(t.Context(), r, plantest.Plan(t, words), 4, 6, new(ensemble.Totals)))
		plantest.Equal(t, words, r.ends, []int{end, end})
	}

	ctx, cancel := context.WithCancel(t.Context())
	r := &fakeRun{onAdvance: cancel}
	plantest.Equal(t, "an interruption", engine.Complete(ctx, r, plantest.Plan(t, sir), 4, 6, new(ensemble.Totals)), context.Canceled)
	plantest.Equal(t, "the unfinished run", r.ends, []int{1})
}

func TestBandsOfAMegabyteCoverTheRows(t *testing.T) {
	layout := planes.Layout{Width: 1 << 16, Height: 1000, Depth: 8} // A row takes a sixteenth of a megabyte.
	var bands [][3]int
	plantest.OK(t, engine.ReadBands(&fakeRun{}, layout, 3, 40, func(top int, band *planes.Grid) error {
		bands = append(bands, [3]int{top, band.Height, int(band.At(0, 0))})
		return nil
	}))
	plantest.Equal(t, "the top, height and first cell of each", bands, [][3]int{{3, 16, 1}, {19, 16, 1}, {35, 5, 1}})
}

type fakeBackend struct {
	engine.Backend
	name, runsAs string
}

func (b fakeBackend) Name() string             { return b.name }
func (b fakeBackend) RunsAs(*plan.Plan) string { return b.runsAs }

func TestSameCodeNeedsABorrowedEngine(t *testing.T) {
	cpu := fakeBackend{name: "cpu", runsAs: "cpu"}
	gpu := fakeBackend{name: "gpu", runsAs: "gpu"}
	borrowing := fakeBackend{name: "reference", runsAs: "cpu"}
	plantest.Equal(t, "a borrowed engine", engine.SameCode(nil, borrowing, cpu), true)
	plantest.Equal(t, "two engines", engine.SameCode(nil, cpu, gpu), false)
	plantest.Equal(t, "two engines on three back ends", engine.SameCode(nil, borrowing, cpu, gpu), false)
	plantest.Equal(t, "one back end twice", engine.SameCode(nil, cpu, cpu), false)
}

func TestAPeakKeepsTheTimeAtWhichItWasFirstReached(t *testing.T) {
	var tracker engine.PeakTracker[uint32, int64]
	for time, count := range []uint32{1, 4, 2, 5, 5, 3, 5} {
		tracker.ObservePrevalence(count, int64(time))
	}
	plantest.Equal(t, "the peak", tracker, engine.PeakTracker[uint32, int64]{Peak: 5, PeakTime: 3})
}

func TestAPacerAimsAtATenthOfASecond(t *testing.T) {
	pacer := engine.Pacer{Steps: 4, Least: 3, Most: 12}
	for _, span := range []struct{ steps, milliseconds, next int }{
		{3, 1, 4}, // A span that something else cut short says nothing.
		{4, 50, 4},
		{4, 49, 8},
		{8, 1, 12},
		{12, 200, 12},
		{12, 201, 6},
		{1, 900, 3},
		{3, 900, 3},
	} {
		pacer.Observe(span.steps, time.Duration(span.milliseconds)*time.Millisecond)
		plantest.Equal(t, "the next span", pacer.Steps, span.next)
	}
	pacer = engine.Pacer{Steps: 8, Least: 1, Most: 8, Watched: true}
	pacer.Observe(8, 101*time.Millisecond)
	plantest.Equal(t, "the next span of a watched run", pacer.Steps, 4)
}

func TestOutcomesGoByName(t *testing.T) {
	row := engine.NewOutcomeRow(plantest.Plan(t, "gh size=9x9"), []int64{9, 9, 9, 9})
	row.Set(plan.Duration, 3)
	row.Set(plan.FinalSize, 2) // This model has none.
	row.Set(plan.Peak, 1)
	plantest.Equal(t, "the row", row.Values, []int64{1, 0, 3})
}

func TestASolutionIsSampledBeforeEachTime(t *testing.T) {
	p := plantest.Plan(t, "ode disease=si population=10 beta=1 every=.1 time=1")
	first, second := []float64{9, 1, 1}, []float64{8, 2, 2}
	for kept, want := range map[bool][]float64{true: {9, 1, 1, 9, 1, 1, 8, 2, 2, 7, 3, 3}, false: nil} {
		sampler := engine.SolutionSampler{Kept: kept}
		plantest.OK(t, sampler.SampleBefore(p, 0.15, func() []float64 { return first }))
		plantest.OK(t, sampler.SampleBefore(p, 0.3, func() []float64 { return second }))
		totals := ensemble.New(ensemble.Schema{})
		sampler.Finish(p, engine.Solved{Time: 0.3, Going: true, Row: []float64{7, 3, 3}, Outcomes: map[string]float64{plan.Peak: 3}}, totals)
		plantest.Equal(t, "the solution", *totals.Solution, ensemble.Solution{Final: []float64{7, 3, 3}, Outcomes: []float64{0, 3, 0, 0}, Samples: want})
		plantest.Equal(t, "the end, and the runs still going", []int64{totals.End, totals.StillGoing}, []int64{3e8, 1})
	}
}
