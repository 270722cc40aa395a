// Package fit finds the values of a scenario's parameters that bring it closest to some data.
package fit

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/observed"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// Options say what to fit.
type Options struct {
	// Free names parameters of the disease, or for ode starting counts, as init.I.
	Free []string
	// Observe has pairs such as I=in_bed. With none, columns named like compartments are taken.
	Observe []string
	Starts  int
}

// A Problem is a scenario, its unknowns and its data.
type Problem struct {
	Options
	// Backend runs any model but ode. Progress, if set, is told how far the search has got.
	Backend  engine.Backend
	Progress func(what string, done, total float64)

	ctx     context.Context
	planner *plan.Planner
	base    *model.Scenario
	plan    *plan.Plan // at the first guess
	guess   []float64
	// ownStep says that the time step was chosen from the rates of the guess, and not given.
	ownStep bool
	// times are in order, with none twice.
	times  []float64
	series []series
	points int
	data   observed.Summary
}

// New checks everything that can be before the search.
func New(planner *plan.Planner, s *model.Scenario, data *observed.Cases, options Options) (*Problem, error) {
	f := &Problem{Options: options, planner: planner, base: s}
	end := data.End()
	if slices.ContainsFunc(options.Observe, isIncidence) {
		end = data.EndOfIncidence()
	}
	if end > plan.MaxTime {
		return nil, fault.At("--interval", "the last interval ends too far after the start")
	}
	if end == 0 {
		return nil, fault.At(data.Path, "too few points: there are none after the start")
	}
	if err := f.prepare(end); err != nil {
		return nil, err
	}
	if err := f.readSeries(data); err != nil {
		return nil, err
	}
	if f.points <= len(f.Free) {
		return nil, fault.At(data.Path, "too few points: %d cannot settle %s", f.points, text.Count(len(f.Free), "parameter"))
	}
	f.indexTimes(end)
	if err := memory.Check(f.searchBytes()); err != nil {
		return nil, fault.At(data.Path, "too many points: %v", err)
	}
	f.data = data.Summary()
	return f, nil
}

// searchBytes estimates the memory of a search: the model's rows in a trial, and a few copies of the Jacobian.
// The garbage of earlier trials takes as much again.
func (f *Problem) searchBytes() int {
	const floatBytes, rowBytes = 8, 64
	rows := len(f.times) * (rowBytes + floatBytes*(len(f.plan.Compartments)+1))
	jacobians := f.points * floatBytes * (4*len(f.Free) + 8)
	return 2 * (rows + jacobians)
}

// prepare fixes the length and the seed, and makes a first guess.
func (f *Problem) prepare(end float64) (err error) {
	s := f.base
	m, _ := model.Describe(s.Model) // the scenario has been read
	takes := func(name string) bool {
		return slices.ContainsFunc(m.Keys(), func(k model.Key) bool { return k.Name == name })
	}
	switch {
	case !takes("change"):
		return fault.New("%s has no parameters to fit", s.Model)
	case len(f.Free) == 0:
		return fault.At("--free", "missing: name the parameters to fit, as in --free beta,gamma")
	case s.Time != nil && *s.Time < end, s.Steps != nil && float64(*s.Steps) < end:
		return fault.At(s.Origin(map[bool]string{true: "time", false: "steps"}[s.Time != nil]), "the data go on until %v", end)
	case takes("time"):
		s.Time = cmp.Or(s.Time, &end)
	default:
		s.Steps = cmp.Or(s.Steps, new(int(math.Ceil(end))))
	}
	s.Seed = cmp.Or(s.Seed, new(models.DrawSeed(s))) // every trial has the same luck
	parameters := []string{"p"}
	if takes("disease") {
		if s.Disease == nil {
			s.Disease, _ = model.ReadDisease("sir") // it is built in
		}
		parameters = s.Disease.Parameters
	}
	for i, name := range f.Free {
		compartment, starts := strings.CutPrefix(name, "init.")
		if slices.Contains(f.Free[:i], name) || !slices.Contains(parameters, name) && (!starts || !models.Traits(s).MeanField) {
			return fault.At("--free", "%q is given twice, or is not a parameter%s", name, fault.Suggest(name, parameters))
		}
		// With nothing to go by, a rate acts a few times over the data.
		guess := cmp.Or(s.Parameters[name], min(5/max(end, 1e-9), 0.2))
		if s.Parameters[name] == 0 && (name == "p" && !takes("disease") || name == "beta" && s.Incidence == "density") {
			guess = 2 / float64(max(s.Population, 2))
		} else if starts {
			count, _ := s.Init[compartment].Of(s.Population) // none is 0
			guess = max(float64(count), 1)
		}
		f.guess = append(f.guess, guess)
	}
	if f.plan, err = f.planAt(f.guess); err != nil {
		return err
	}
	f.holdStep()
	return nil
}

// planAt returns the plan with some values for the free parameters.
func (f *Problem) planAt(values []float64) (*plan.Plan, error) {
	s, err := f.base.Clone()
	for i := 0; err == nil && i < len(values); i++ {
		switch name := f.Free[i]; {
		case strings.HasPrefix(name, "init."):
			err = s.Set(name, text.FormatFloat(100*values[i]/float64(max(s.Population, 1)))+"%")
		case s.Disease == nil:
			err = s.Set(name, text.FormatFloat(values[i]))
		default:
			err = s.Set("set."+name, text.FormatFloat(values[i]))
		}
	}
	if err != nil {
		return nil, err
	}
	return f.planner.New(s)
}
