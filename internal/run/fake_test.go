package run_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

// These plans have 100 people and the compartments S, I and R. Their runs go to their end.
const (
	onLattice = "lattice size=10x10 beta=.1 gamma=.2 "
	wellMixed = "mixed population=100 beta=.8 gamma=.2 every=1 "
)

var errScripted = errors.New("a scripted failure")

// A fakeBackend makes runs that follow a script. In run k, 10 (k+1) people are infectious from the start, nobody else
// is infected, and all recover at time k+1. So the final sizes of an ensemble are 10, 20, 30 and so on.
type fakeBackend struct {
	// grain is that of its batches, or 0 if it has none.
	grain int
	// failing names the method that fails.
	failing string
	// idle makes batches add no runs, so that they can be large.
	idle bool
	// eventsPerBatch is the number of infections that each batch lists.
	eventsPerBatch int
	// onAdvance, if set, is called after each unit of time.
	onAdvance func(run, time int)
	// overhead is how long it takes to start a run, and again to finish one.
	overhead time.Duration

	// batches has the range of each that was asked for.
	batches        [][2]int
	opened, closed int
}

func (*fakeBackend) Name() string             { return "fake" }
func (*fakeBackend) Device() string           { return "a script" }
func (*fakeBackend) Emulated() bool           { return false }
func (*fakeBackend) RunsAs(*plan.Plan) string { return "fake" }
func (*fakeBackend) Close() error             { return nil }

func (b *fakeBackend) errorOf(method string) error {
	if b.failing == method {
		return errScripted
	}
	return nil
}

func (b *fakeBackend) NewRun(p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	b.opened++
	return &fakeRun{backend: b, plan: p}, b.errorOf("NewRun")
}

func (b *fakeBackend) NewBatch(p *plan.Plan, _ ensemble.Schema) (engine.Batch, error) {
	if b.grain == 0 {
		return nil, b.errorOf("NewBatch")
	}
	b.opened++
	return fakeBatch{&fakeRun{backend: b, plan: p}}, nil
}

type fakeRun struct {
	backend   *fakeBackend
	plan      *plan.Plan
	run, time int
}

func (r *fakeRun) Start(run int, listed *ensemble.Totals) error {
	time.Sleep(r.backend.overhead)
	r.run = run
	r.time = 0
	if listed.Events {
		listed.Tables.Events = append(listed.Tables.Events, ensemble.Event{Run: int64(run), By: -1})
	}
	return r.backend.errorOf("Start")
}

func (r *fakeRun) Advance(float64, bool) error {
	r.time++
	if r.backend.onAdvance != nil {
		r.backend.onAdvance(r.run, r.time)
	}
	return r.backend.errorOf("Advance")
}

// row returns S, I, R and the cases at a time.
func (r *fakeRun) row(time int) []int64 {
	cases := int64(10 * (r.run%10 + 1))
	if time > r.run%10 {
		return []int64{100 - cases, 0, cases, cases}
	}
	return []int64{100 - cases, cases, 0, cases}
}

func (r *fakeRun) Time() float64           { return float64(r.time) }
func (r *fakeRun) Counts() []float64       { return engine.Floats(r.row(r.time)) }
func (r *fakeRun) Over() bool              { return r.row(r.time)[1] == 0 }
func (r *fakeRun) Follow(*plan.Plan) error { return nil }
func (r *fakeRun) Header() engine.Header   { return engine.ListedHeader("script", 1) }
func (r *fakeRun) Save(c *codec.Codec)     { codec.Values(c, &r.time) }
func (r *fakeRun) Close()                  { r.backend.closed++ }

func (r *fakeRun) Read(into *engine.State) error {
	into.Counts = r.Counts()
	return nil
}

func (r *fakeRun) Finish(into *ensemble.Totals) error {
	if err := r.backend.errorOf("Finish"); err != nil {
		return err
	}
	time.Sleep(r.backend.overhead)
	last := r.row(r.time)
	cases := last[3]
	end := int64(r.Time() * r.plan.TimeUnits())
	outcomes := engine.NewOutcomeRow[int64](r.plan, nil)
	outcomes.Set(plan.FinalSize, cases)
	outcomes.Set(plan.Peak, cases)
	outcomes.Set(plan.Duration, end)
	record := ensemble.Record{Run: r.run, Final: last[:3], FinalSize: cases, Outcomes: outcomes.Values, Going: !r.Over(), End: end}
	for time := range r.time + 1 {
		record.Samples = append(record.Samples, r.row(time)[:into.Columns]...)
	}
	into.Add(&record)
	return nil
}

type fakeBatch struct{ *fakeRun }

func (b fakeBatch) Grain() int { return b.backend.grain }

func (b fakeBatch) Run(ctx context.Context, from, to int, into *ensemble.Totals) error {
	b.backend.batches = append(b.backend.batches, [2]int{from, to})
	if b.backend.idle {
		return nil
	}
	into.Tables.Events = make([]ensemble.Event, b.backend.eventsPerBatch)
	return engine.Complete(ctx, b.fakeRun, b.plan, from, to, into)
}

// newSession returns one that keeps a time series and rows.
func newSession(t *testing.T, words string) *run.Session {
	t.Helper()
	p := plantest.Plan(t, words)
	schema, err := p.Schema(true, true)
	plantest.OK(t, err)
	return run.New(p, schema)
}

// whole makes all the runs of a plan, one at a time.
func whole(t *testing.T, words string) *run.Session {
	t.Helper()
	s, err := run.Whole(t.Context(), &fakeBackend{}, plantest.Plan(t, words), true)
	plantest.OK(t, err)
	return s
}

// interrupt opens a session on a back end, and ends its context when a run reaches a time.
func interrupt(t *testing.T, s *run.Session, b *fakeBackend, atRun, atTime int) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	b.onAdvance = func(run, time int) {
		if run == atRun && time == atTime {
			cancel()
		}
	}
	plantest.OK(t, s.Open(b))
	plantest.Equal(t, "the error of an interruption", s.Advance(ctx, s.End), context.Canceled)
}
