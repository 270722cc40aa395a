// Package selfcheck runs every kernel against the reference, on the user's own devices.
package selfcheck

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/epigpu/epigpu/internal/analysis/compare"
	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/run"
)

// scenarios lists what is run, and the kernels that each one exercises. Each spans many work groups of a GPU, since a
// missing barrier shows only then.
var scenarios = []struct{ kernels, keys string }{
	{"gh", "gh size=1001x537 soup=true steps=27"},
	{"gh, skimming", "gh size=640x200 soup=true steps=40 every=20 neighborhood=moore boundary=closed immune-steps=20"},
	{"lattice", "lattice disease=sirs beta=.3 gamma=.2 xi=.1 size=1001x237 init=I=5% steps=12"},
	{"gh and survey, over active tiles", "gh size=1001x537 init=I=25 neighborhood=moore infectious-steps=1 immune-steps=2 steps=27"},
	{"gh, skimming active tiles", "gh size=1001x537 init=I=25 steps=40 every=20 boundary=closed"},
	{"lattice and survey, over active tiles", "lattice beta=.8 gamma=.2 size=1001x537 init=I=40 steps=27"},
	{"reedfrost, by tables", "reedfrost population=500 p=0.0045 runs=20000"},
	{"reedfrost, by halving", "reedfrost population=2e9 p=1e-9 runs=500"},
	{"reedfrost, by the fast sampler", "reedfrost population=2e9 p=1e-9 runs=2000 sampler=fast"},
	{"individuals", "reedfrost population=200000 p=1e-5 init=I=100 individuals=true steps=12"},
	{"exposure, network, census, spread, rings", "network graph=powerlaw:n=3000,exponent=2.1 beta=.4 gamma=.3 init=I=5 quarantine=leaky quarantine-factor=.5 steps=12 runs=70"},
	{"enlist, schedule, push", "network graph=ba:n=270000,m=2 beta=.1 gamma=.3 init=I=100 quarantine=partial quarantine-steps=3 steps=8"},
	{"diffusion", "diffusion size=301x100 beta=1 gamma=.2 diffusion=S=1,I=1 init=I=1% time=3"},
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
	r := &Report{Program: program, Devices: map[string]string{}, Passed: true}
	began := time.Now()
	reference, _ := choice.Named(backends.Reference) // it cannot fail
	names := []string{backends.CPU}
	if hasGPU {
		names = []string{backends.GPU, backends.CPU}
	}
	for _, name := range names {
		b, err := choice.Named(name)
		if err != nil {
			return nil, err
		}
		r.check(ctx, b, reference)
		backends.Close(b)
	}
	r.Seconds = time.Since(began).Seconds()
	return r, ctx.Err()
}

// A generatorChecker is a back end with its own copy of the random number generator, which it can check.
type generatorChecker interface{ CheckGenerator() error }

// check adds the results of one back end.
func (r *Report) check(ctx context.Context, b, reference engine.Backend) {
	r.Devices[b.Name()] = b.Device()
	if checker, has := b.(generatorChecker); has {
		r.add(Result{Backend: b.Name(), Kernels: "philox"}, checker.CheckGenerator())
	}
	for _, scenario := range scenarios {
		result := Result{Backend: b.Name(), Kernels: scenario.kernels, Scenario: scenario.keys}
		r.add(result, checkScenario(ctx, scenario.keys, b, reference))
	}
}

// add lists a result, as a failure if there was a problem.
func (r *Report) add(result Result, problem error) {
	if problem != nil {
		result.Problem = problem.Error()
		r.Passed = false
	}
	r.Results = append(r.Results, result)
}

// checkScenario returns an error if a back end cannot run a scenario, or differs from the reference on it.
func checkScenario(ctx context.Context, keys string, b, reference engine.Backend) error {
	p, err := models.Parse(keys)
	if err != nil {
		return err
	}
	verdict, err := compare.Run(ctx, p, []engine.Backend{b, reference}, func(*run.Session) {})
	if err != nil {
		return err
	}
	if !verdict.Agree {
		return errors.New("it differs from the reference " + verdict.Difference.What)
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
