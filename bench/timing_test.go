package bench

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
)

func testSession(t *testing.T, options Options) *session {
	return newSession(t.Context(), options, t.TempDir())
}

// The trials here take no time: they only say how long they took. One counts from 300 ms.
func TestMeasureWarmsUpAndThenRepeats(t *testing.T) {
	for _, c := range []struct {
		name        string
		each        time.Duration
		wantAmounts []int
	}{
		// The amount grows 16 times at most, and 2 times at least. The first trial of 512 ms is the warm-up.
		{"quick work", time.Millisecond, []int{1, 16, 256, 512, 512, 512, 512}},
		{"work that is its own warm-up", 2 * time.Second, []int{1, 1, 1}},
		{"work too slow to repeat", 10 * time.Second, []int{1}},
	} {
		s := testSession(t, Options{Repeats: 3})
		var amounts []int
		testkit.OK(t, s.measure(Measurement{}, 1, func(amount int) (float64, time.Duration, error) {
			amounts = append(amounts, amount)
			return 7 * float64(amount), time.Duration(amount) * c.each, nil
		}))
		if !slices.Equal(amounts, c.wantAmounts) {
			t.Errorf("%s was tried at %v, want %v", c.name, amounts, c.wantAmounts)
		}
		testkit.Near(t, "the rate of "+c.name, s.report.Measurements[0].Value, 7/c.each.Seconds(), 1e-9)
	}
}

func TestTheWarmUpIsNotAmongTheRepeats(t *testing.T) {
	s := testSession(t, Options{Repeats: 3})
	units := []float64{1, 50, 30, 40}
	testkit.OK(t, s.measure(Measurement{}, 1, func(int) (float64, time.Duration, error) {
		next := units[0]
		units = units[1:]
		return next, time.Second, nil
	}))
	if want := (Measurement{Value: 40, Least: 30, Most: 50}); s.report.Measurements[0] != want {
		t.Errorf("got %+v, want %+v", s.report.Measurements[0], want)
	}
}

func TestAnInterruptedTrialIsNoMeasurement(t *testing.T) {
	s := testSession(t, Options{Repeats: 1})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s.ctx = ctx
	err := s.measure(Measurement{}, 1, func(int) (float64, time.Duration, error) {
		cancel()
		return 1, time.Hour, nil
	})
	if !errors.Is(err, context.Canceled) || s.report.Measurements != nil {
		t.Errorf("got %v, and the measurements %v", err, s.report.Measurements)
	}
}

// An impostor is a back end that runs another plan than the one that it is given.
type impostor struct {
	engine.Backend
	plan *plan.Plan
}

func (impostor) Name() string { return "impostor" }

func (i impostor) NewBatch(_ *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
	return i.Backend.NewBatch(i.plan, schema)
}

func (i impostor) NewRun(_ *plan.Plan, schema ensemble.Schema) (engine.Run, error) {
	return i.Backend.NewRun(i.plan, schema)
}

func TestABackEndThatDoesOtherWorkIsNotTimed(t *testing.T) {
	s := testSession(t, Options{Quick: true, Repeats: 1})
	withImpostor := func(keys string) []engine.Backend {
		return []engine.Backend{cpuOn(1), impostor{cpuOn(1), testkit.Plan(t, keys)}}
	}
	const lattice, chain = sirsKeys + " size=32", "reedfrost population=50 runs=4e9"
	for _, err := range []error{
		s.timeStepsOnAll(Measurement{}, testkit.Plan(t, lattice), withImpostor(lattice+" neighborhood=moore")),
		s.timeRunsOnAll(Measurement{}, testkit.Plan(t, chain+" p=.04"), withImpostor(chain+" p=.01"), 20, countRuns),
	} {
		if err == nil || !strings.Contains(err.Error(), "the digest of impostor is") {
			t.Errorf("got %v", err)
		}
	}
	if m := s.report.Measurements; len(m) != 2 || m[0].Engine != "cpu" || m[1].Engine != "cpu" {
		t.Errorf("the measurements are %+v", m)
	}
}

func TestUnitsOfWorkAreCounted(t *testing.T) {
	for _, c := range []struct {
		name, keys string
		count      unitCounter
		want       float64
	}{
		{"runs", "reedfrost population=20 p=1", countRuns, 3},
		{"infections, where all are infected", "reedfrost population=20 p=1", countInfections, 3 * 20},
		{"steps", "network graph=grid:side=3 disease=sis beta=1 gamma=0 steps=7", countSteps, 3 * 7},
		{"events, where the first ten recover", "mixed disease=sis population=25 init=I=10 beta=0 gamma=1 time=999", countSISEvents, 3 * 10},
		{"events, where the other 15 fall ill", "mixed disease=sis population=25 init=I=10 beta=1 gamma=0 time=999", countSISEvents, 3 * 15},
	} {
		runs := testkit.Run(t, cpu.New(cpu.Options{Threads: 1}), testkit.Plan(t, c.keys+" runs=3"))
		testkit.Near(t, "the number of "+c.name, c.count(runs), c.want, 1e-9)
	}
	calls := 0
	units, _, err := repeatedTrial(5, func() error {
		calls++
		return nil
	})(4)
	if units != 20 || calls != 4 || err != nil {
		t.Errorf("4 times 5 units gave %v in %d calls, and %v", units, calls, err)
	}
	// Nine states take four bits.
	testkit.Near(t, "two copies of 1024 by 1024", twoCopies(1024), 2*1024*1024*4/8, 0)
	for most, want := range map[int][]int{1: {1}, 4: {1, 2, 4}, 6: {1, 2, 4, 6}} {
		if got := threadCounts(most); !slices.Equal(got, want) {
			t.Errorf("the thread counts up to %d are %v", most, got)
		}
	}
}
