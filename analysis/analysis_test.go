package analysis_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/epigpu/epigpu/analysis"
	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
	"github.com/epigpu/epigpu/model"
)

var backend = cpu.New(cpu.Options{})

func refused(t *testing.T, err error, words string) {
	t.Helper()
	if !errors.Is(err, model.ErrInput) || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want a mistake in the input with %q", err, words)
	}
}

func TestTheTablesOfARunAddUpToItsResult(t *testing.T) {
	s := plantest.Keys(t, "contact graph=ba:n=50,m=2 beta=.5 gamma=.5 runs=40 seed=1")
	options := analysis.RunOptions{Series: true, Outcomes: true, Trajectories: true, Nodes: true, Events: true}
	r, err := analysis.Run(t.Context(), backend, s, options)
	plantest.OK(t, err)
	plain, err := backend.Run(t.Context(), s)
	plantest.OK(t, err)
	plantest.Equal(t, "the digest", r.Digest, plain.Digest)

	size := plain.Outcomes["final_size"].Mean
	plantest.Equal(t, "the rows of outcomes", r.RunOutcomes.Rows(), 40)
	plantest.Near(t, "their mean", stat.Mean(r.RunOutcomes.Numbers("final_size"), nil), size, 1e-9)
	plantest.Near(t, "the last mean of R", r.Series.Numbers("R")[r.Series.Rows()-1], size, 1e-9)
	plantest.Near(t, "the infections a run", float64(r.Events.Rows())/40, size, 1e-9)
	plantest.Near(t, "the nodes' chances", 50*stat.Mean(r.Nodes.Numbers("infection_chance"), nil), size, 1e-9)
	plantest.Equal(t, "the last trajectory", r.Trajectories.Numbers("run")[r.Trajectories.Rows()-1], 39)
	if r.PlaceSeries != nil || !strings.Contains(r.Text, r.Digest) {
		t.Errorf("got the place series %v, and the summary %q", r.PlaceSeries, r.Text)
	}
}

const endless = "lattice disease=sirs size=64 beta=.3 gamma=.2 xi=.1 init=I=5% steps=100 runs=100000000 seed=1"

func TestWorkThatIsStoppedKeepsWhatItHas(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options := analysis.RunOptions{Outcomes: true, Progress: func(string, float64, float64) { cancel() }}
	r, err := analysis.Run(ctx, backend, plantest.Keys(t, endless), options)
	if !errors.Is(err, context.Canceled) || r == nil || !r.Partial || r.RunOutcomes.Rows() != r.Runs {
		t.Fatalf("got %v and %v", r, err)
	}

	ctx, cancel = context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	vary := []analysis.Axis{{Key: "beta", Values: []string{".2", ".3"}}}
	swept, err := analysis.Sweep(ctx, backend, plantest.Keys(t, endless), analysis.SweepOptions{Vary: vary})
	if !errors.Is(err, context.DeadlineExceeded) || swept == nil || !swept.Partial {
		t.Fatalf("got %v and %v", swept, err)
	}
}

func TestEachPointOfASweepIsARunOfItsOwn(t *testing.T) {
	const keys = "mixed population=10 gamma=1 runs=20 time=2 every=1 seed=1"
	s := plantest.Keys(t, keys)
	before := s.TOML()
	r, err := analysis.Sweep(t.Context(), backend, s, analysis.SweepOptions{
		Vary:     []analysis.Axis{{Key: "beta", Values: []string{"1", "9"}}, {Key: "init.R", Values: []string{"0", "10"}}},
		Series:   true,
		Outcomes: true,
		Minimize: "final_size",
	})
	plantest.OK(t, err)
	single, err := backend.Run(t.Context(), plantest.Keys(t, keys+" beta=9 init.R=0"))
	plantest.OK(t, err)
	plantest.Equal(t, "the digests", r.Table.Texts("digest")[2:], []string{single.Digest, ""})
	plantest.Equal(t, "the best point", r.Best.Values, map[string]string{"beta": "1", "init.R": "0"})
	plantest.Equal(t, "the rows", []int{r.Series.Rows(), r.RunOutcomes.Rows(), len(r.Notes)}, []int{2 * 3, 2 * 20, 2})
	plantest.Equal(t, "the scenario", s.TOML(), before)
	if empty := r.Points[1]; empty.Result != nil || empty.Note == "" {
		t.Errorf("a point with nobody to infect is %v", empty)
	}
}

func TestAFitReadsAFileInMemoryAndLeavesItsScenario(t *testing.T) {
	s := plantest.Keys(t, "ode population=100 init=I=80 beta=0")
	before := s.TOML()
	data := model.FileInput([]byte("day;town;I\n1;a;40\n1;b;9\n2;a;20\n3;a;10\n4;a;7\n"))
	options := analysis.FitOptions{Free: []string{"gamma"}, Where: []string{"town=a"}, Until: "3"}
	fit, err := analysis.Fit(t.Context(), backend, s, data, options)
	plantest.OK(t, err)
	plantest.Near(t, "gamma", fit.Parameters["gamma"].Value, 0.693147, 1e-6)
	plantest.Equal(t, "the scenario", s.TOML(), before)
}

func TestMistakesAreRefused(t *testing.T) {
	ctx, s := t.Context(), plantest.Keys(t, "ode population=100 beta=1 gamma=1")
	data := model.FileInput([]byte("time,I\n1,many\n2,3\n3,4\n"))
	run := func(b model.Backend, s *model.Scenario, options analysis.RunOptions) error {
		_, err := analysis.Run(ctx, b, s, options)
		return err
	}
	fit := func(data *model.Input, options analysis.FitOptions) error {
		options.Free = []string{"beta"}
		_, err := analysis.Fit(ctx, backend, s, data, options)
		return err
	}
	refused(t, run(nil, s, analysis.RunOptions{}), "nil")
	refused(t, run(backend, nil, analysis.RunOptions{}), "nil")
	refused(t, run(backend, s, analysis.RunOptions{Nodes: true}), "there is no graph")
	refused(t, run(backend, s, analysis.RunOptions{Against: "sde"}), "--against")
	refused(t, fit(nil, analysis.FitOptions{}), "--data")
	refused(t, fit(data, analysis.FitOptions{}), "<data>:2")
	refused(t, fit(data, analysis.FitOptions{Starts: -1}), "--starts")
	refused(t, fit(data, analysis.FitOptions{Interval: -1}), "--interval")
	refused(t, fit(data, analysis.FitOptions{DateOrder: "ydm"}), "--date-order")
	_, err := analysis.Sweep(ctx, backend, s, analysis.SweepOptions{Vary: []analysis.Axis{{Key: "beta"}}})
	refused(t, err, "--vary")
	_, err = analysis.Compare(ctx, s, backend)
	refused(t, err, "two back ends")
}
