// Package selfcheck runs every kernel against the reference, on the user's own devices.
package selfcheck

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/analysis/compare"
	"github.com/epigpu/epigpu/internal/analysis/sweep"
	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
)

// A scenario is some keys, and the kernels that they exercise. Each spans many work groups of a GPU, since a missing barrier
// shows only then.
type scenario struct {
	kernels, keys string
	// isVaried has a GPU run it in every shape, and in slabs and bands.
	isVaried bool
	// otherPoint, if set, changes some keys. Both points are then run together, as in a sweep.
	otherPoint string
}

const sirs = "lattice disease=sirs beta=.3 gamma=.2 xi=.1 "

var scenarios = []scenario{
	{kernels: "gh", keys: "gh size=1001x137 soup=true steps=27", isVaried: true},
	{kernels: "gh, skimming", keys: "gh size=640x100 soup=true steps=40 every=20 neighborhood=moore boundary=closed immune-steps=20", isVaried: true},
	{kernels: "lattice", keys: sirs + "size=1001x137 init=I=5% steps=12", isVaried: true},
	{kernels: "gh and survey, over active tiles", keys: "gh size=2101x1037 init=I=25 neighborhood=moore infectious-steps=1 immune-steps=2 steps=19"},
	{kernels: "gh, skimming active tiles", keys: "gh size=2101x1037 init=I=25 steps=20 every=20 boundary=closed"},
	{kernels: "lattice and survey, over active tiles", keys: "lattice beta=.8 gamma=.2 size=2101x1037 init=I=40 steps=19"},
	{kernels: "start", keys: "gh size=1001x537 init=I=20%,R=10% source=5,5 stage=random steps=1"},
	{kernels: "gh, in a batch", keys: "gh size=70x33 soup=true steps=20 runs=40"},
	{kernels: "lattice, in a batch", keys: "lattice size=40x30 beta=.4 gamma=.4 init=I=1% runs=60", isVaried: true},
	{kernels: "lattice, in a sweep", keys: sirs + "size=40x30 init=I=5% steps=10 runs=30", otherPoint: "beta=.5"},
	{kernels: "reedfrost, by tables", keys: "reedfrost population=500 p=0.0045 runs=20000"},
	{kernels: "reedfrost, by halving", keys: "reedfrost population=2e9 p=1e-9 runs=500"},
	{kernels: "reedfrost, by the fast sampler", keys: "reedfrost population=2e9 p=1e-9 runs=5000 sampler=fast"},
	{kernels: "reedfrost, in a sweep", keys: "reedfrost population=300 p=0.005 runs=1000", otherPoint: "p=.008"},
	{kernels: "individuals", keys: "reedfrost population=200000 p=1e-5 init=I=100 individuals=true steps=12", isVaried: true},
	{
		kernels:  "exposure, network, census, spread, rings",
		keys:     "network graph=powerlaw:n=3000,exponent=2.1 beta=.4 gamma=.3 init=I=5 quarantine=leaky quarantine-factor=.5 steps=12 runs=70",
		isVaried: true,
	},
	{kernels: "network, in a sweep", keys: "network graph=ba:n=500,m=2 beta=.4 gamma=.3 init=I=5 steps=8 runs=40", otherPoint: "beta=.2"},
	{kernels: "enlist, schedule, push", keys: "network graph=ba:n=270000,m=2 beta=.1 gamma=.3 init=I=100 quarantine=partial quarantine-steps=3 steps=8"},
	{kernels: "diffusion", keys: "diffusion size=301x100 beta=1 gamma=.2 diffusion=S=1,I=1 init=I=1% time=3", isVaried: true},
}

// A Report is what was found.
type Report struct {
	Program string `json:"program"`
	// Devices describes each back end that was checked.
	Devices map[string]string `json:"devices"`
	Results []Result          `json:"results"`
	Passed  bool              `json:"passed"`
	Seconds float64           `json:"seconds"`
}

// A Result is that of some kernels on one back end.
type Result struct {
	Backend string `json:"backend"`
	Kernels string `json:"kernels"`
	// Scenario has the keys that were run, with the seed 1.
	Scenario string `json:"scenario,omitempty"`
	// Problem is empty if they agree with the reference.
	Problem string `json:"problem,omitempty"`
}

// Run checks the cpu back end and, if there is one, the chosen GPU.
func Run(ctx context.Context, program string, choice backends.Choice, hasGPU bool) (*Report, error) {
	r := NewReport(program)
	names := []string{backends.CPU}
	if hasGPU {
		names = []string{backends.GPU, backends.CPU}
	}
	for _, name := range names {
		b, err := choice.Named(name)
		if err != nil {
			return nil, err
		}
		r.Check(ctx, b)
		backends.Close(b)
	}
	return r, ctx.Err()
}

// NewReport returns that of a program which has checked nothing yet.
func NewReport(program string) *Report {
	return &Report{Program: program, Devices: map[string]string{}, Passed: true}
}

// A generatorChecker is a back end with its own copy of the random number generator, which it can check.
type generatorChecker interface{ CheckGenerator() error }

// A varier is a back end that has several ways to run a plan. It yields the name of its own choice, which is empty, and if
// asked those of all others. While it does, it takes that way.
type varier interface {
	Variations(p *plan.Plan, all bool) iter.Seq[string]
}

// Check adds the results of one back end, unless the context ends first.
func (r *Report) Check(ctx context.Context, b engine.Backend) {
	began := time.Now()
	defer func() { r.Seconds += time.Since(began).Seconds() }()
	r.Devices[b.Name()] = b.Device()
	if checker, has := b.(generatorChecker); has {
		r.add(Result{Backend: b.Name(), Kernels: "philox"}, checker.CheckGenerator())
	}
	for _, s := range scenarios {
		result := Result{Backend: b.Name(), Kernels: s.kernels, Scenario: s.keys}
		plans, err := s.plans()
		if err != nil {
			r.add(result, err)
			continue
		}
		variations := slices.Values([]string{""})
		if v, has := b.(varier); has {
			variations = v.Variations(plans[0], s.isVaried)
		}
		for name := range variations {
			if ctx.Err() != nil {
				return
			}
			result.Kernels = strings.TrimSuffix(s.kernels+", "+name, ", ")
			r.add(result, checkPlans(ctx, plans, b))
		}
	}
}

// plans returns that of the scenario, and that of its other point if it has one.
func (s scenario) plans() ([]*plan.Plan, error) {
	planner := models.NewPlanner()
	p, err := planner.Parse(s.keys)
	if err != nil || s.otherPoint == "" {
		return []*plan.Plan{p}, err
	}
	other, err := planner.Parse(s.keys, s.otherPoint)
	return []*plan.Plan{p, other}, err
}

// add lists a result, as a failure if there was a problem.
func (r *Report) add(result Result, problem error) {
	if problem != nil {
		result.Problem = problem.Error()
		if failure, is := errors.AsType[*engine.DeviceError](problem); is {
			result.Problem = failure.Err.Error() // The report names the device once.
		}
		r.Passed = false
	}
	r.Results = append(r.Results, result)
}

// checkPlans returns an error if a back end cannot run some plans, or differs from the reference on them. A faulty device
// can hand the host any numbers, so even a panic is only a failure of the check.
func checkPlans(ctx context.Context, plans []*plan.Plan, b engine.Backend) (err error) {
	defer func() {
		if raised := recover(); raised != nil {
			err = fmt.Errorf("its results made the program fail: %v", raised)
		}
	}()
	reference := public.Of(cpu.Reference())
	verdict, err := compare.Run(ctx, plans[0], []engine.Backend{b, reference}, func(*run.Session) {})
	if err != nil {
		return err
	}
	if !verdict.Agree {
		return errors.New("it differs from the reference " + verdict.Difference.What)
	}
	if len(plans) > 1 || plans[0].BatchOnly {
		return checkTotals(ctx, plans, b, reference)
	}
	return nil
}

// checkTotals runs some plans as the points of a sweep. With no time series, a GPU adds up the runs of Reed-Frost itself.
func checkTotals(ctx context.Context, plans []*plan.Plan, b, reference engine.Backend) error {
	var points sweep.Sweep
	for _, p := range plans {
		points.Points = append(points.Points, run.New(p, p.SummarySchema()))
	}
	defer points.Close()
	if err := points.Run(ctx, b); err != nil {
		return err
	}
	for _, point := range points.Points {
		want, err := run.Whole(ctx, reference, point.Plan, false)
		if err != nil {
			return err
		}
		if !point.Totals.Equal(want.Totals) {
			return errors.New("its totals differ from the reference's")
		}
	}
	return nil
}

// Write gives the report in words, in columns divided by tabs.
func (r *Report) Write(w io.Writer) {
	fmt.Fprintf(w, "\n%s\n", r.Program)
	for i, result := range r.Results {
		if i == 0 || result.Backend != r.Results[i-1].Backend {
			fmt.Fprintf(w, "%s: %s\n", result.Backend, r.Devices[result.Backend])
		}
		if result.Problem == "" {
			fmt.Fprintf(w, "  ok\t%s\n", result.Kernels)
		} else {
			fmt.Fprintf(w, "  FAILED\t%s: %s (%s seed=1)\n", result.Kernels, result.Problem, result.Scenario)
		}
	}
	if r.Passed {
		fmt.Fprintf(w, "All kernels agree with the reference (%.1f s).\n", r.Seconds)
	} else {
		fmt.Fprint(w, "Some kernels FAILED. Do not use that back end, and please send all of this in a bug report.\n")
	}
}
