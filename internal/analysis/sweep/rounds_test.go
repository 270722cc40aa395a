package sweep

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
)

const outbreaks = "model = 'mixed'\npopulation = 20\ngamma = 1\nseed = 1\n"

// A oneAtATime is a back end with no batches, so that the first round has one run. It counts its open engines.
type oneAtATime struct {
	engine.Backend
	open, mostOpen int
}

func newBackend() *oneAtATime {
	return &oneAtATime{Backend: public.Of(cpu.New(cpu.Options{Threads: 1}))}
}

func (*oneAtATime) NewBatch(*plan.Plan, ensemble.Schema) (engine.Batch, error) { return nil, nil }

func (b *oneAtATime) NewRun(p *plan.Plan, schema ensemble.Schema) (engine.Run, error) {
	b.open++
	b.mostOpen = max(b.mostOpen, b.open)
	r, err := b.Backend.NewRun(p, schema)
	return countedRun{r, b}, err
}

type countedRun struct {
	engine.Run
	backend *oneAtATime
}

func (r countedRun) Close() {
	r.backend.open--
	r.Run.Close()
}

func runCounts(s *Sweep) (counts []int64) {
	for _, point := range s.Points {
		counts = append(counts, point.Totals.Runs)
	}
	return counts
}

// checkAgainstOwnRuns holds each point to an unbroken run of its scenario.
func checkAgainstOwnRuns(t *testing.T, s *Sweep) {
	t.Helper()
	for i, point := range s.Points {
		want := testkit.Result(t, cpu.New(cpu.Options{Threads: 1}), point.Plan)
		if got := point.Result(); got.Digest != want.Digest || got.Runs != want.Runs {
			t.Errorf("%s has %d runs and the digest %s, want %d and %s", s.Label(i), got.Runs, got.Digest, want.Runs, want.Digest)
		}
	}
}

func TestEachPointEqualsARunOfItsScenario(t *testing.T) {
	s := newSweep(t, outbreaks, "beta=1,3", "runs=1,7,100")
	b := newBackend()
	testkit.OK(t, s.Run(t.Context(), b))
	checkAgainstOwnRuns(t, s)
	if b.mostOpen != 1 || b.open != 0 {
		t.Errorf("%d engines were open at once, and %d are left", b.mostOpen, b.open)
	}
	if what, done, total := s.Progress(); what != "6 points: 216 of 216 runs" || done != 216 || total != 216 {
		t.Errorf("the progress is %s, %v of %v", what, done, total)
	}
}

func TestAnInterruptedSweepGoesBackToItsLastWholeRound(t *testing.T) {
	s := newSweep(t, outbreaks+"runs = 9", "beta=1,2,3")
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	s.Points[1].Pause = func() error { // its second run is in the second round
		if s.Points[1].Totals.Runs == 2 {
			interrupt()
		}
		return nil
	}
	if err := s.Run(ctx, newBackend()); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	if counts := runCounts(s); counts[0] < 2 || counts[1] != 2 || counts[2] != 1 {
		t.Errorf("it was interrupted with %v runs", counts)
	}
	s.Close()
	s.RevertToLastRound()
	if counts := runCounts(s); !slices.Equal(counts, []int64{1, 1, 1}) || !s.Result("", "").Partial {
		t.Errorf("it went back to %v runs", counts)
	}
	if _, done, total := s.Progress(); done != 3 || total != 27 {
		t.Errorf("the progress is %v of %v", done, total)
	}
	testkit.OK(t, s.Run(t.Context(), newBackend()))
	checkAgainstOwnRuns(t, s)
}

func TestAShardMakesOnlyItsOwnRuns(t *testing.T) {
	s := newSweep(t, outbreaks+"runs = 90", "beta=1,2,3")
	for i, runs := range [][2]int{{0, 0}, {80, 85}, {10, 13}} {
		point := s.Points[i]
		point.First, point.End = runs[0], runs[1]
		point.Next = point.First
	}
	testkit.OK(t, s.Run(t.Context(), newBackend()))
	if counts := runCounts(s); !slices.Equal(counts, []int64{0, 5, 3}) {
		t.Errorf("the points have %v runs", counts)
	}
}

func TestRoundsGrowToASecondAndToTenTimesTheirOverhead(t *testing.T) {
	for _, c := range []struct {
		simulating, overhead time.Duration
		want                 int
	}{
		{0, 0, 64},
		{time.Millisecond, 0, 64},
		{300 * time.Millisecond, 50 * time.Millisecond, 3},
		{3 * time.Second, 0, 1},
		{3 * time.Second, 2 * time.Second, 6},
	} {
		if got := growthFactor(c.simulating, c.overhead); got != c.want {
			t.Errorf("after %v and an overhead of %v, a round grows %d times, want %d", c.simulating, c.overhead, got, c.want)
		}
	}
}
