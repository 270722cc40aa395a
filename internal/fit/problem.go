// Package fit finds the values of a scenario's parameters that bring it closest to some data.
package fit

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/fault"
	"github.com/epigpu/epigpu/internal/observed"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/text"
	"github.com/epigpu/epigpu/model"
)

// Options say what to fit.
type Options struct {
	// Free names parameters of the disease, or for ode starting counts, as init.I.
	Free []string
	// Observe has pairs such as I=in_bed. With none, columns named like compartments are taken.
	Observe []string
	// Start is the time or date of the starting counts.
	Start  string
	Starts int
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
	// times are in order, with none twice.
	times  []float64
	series []series
	points int
}

// A series is one observed column.
type series struct {
	name, column string
	// It is the sum of these columns of the model, or with fresh the growth of that since the row before.
	of    []int
	fresh bool
	// at has indices into the problem's times; since is that of the row before.
	at, since []int
	values    []float64
}

const newCases = "new_cases"

// New checks everything that can be before the search.
func New(planner *plan.Planner, s *model.Scenario, data *observed.Table, options Options) (_ *Problem, err error) {
	f := &Problem{Options: options, planner: planner, base: s}
	rowTimes, err := data.Times(options.Start, 0)
	if err != nil {
		return nil, err
	}
	if early := slices.IndexFunc(rowTimes, func(t float64) bool { return t < 0 || t > plan.MaxTime }); early >= 0 {
		return nil, fault.At(data.Line(early), "the time is before the start or far after it; set the start with --start")
	}
	f.times = slices.Compact(slices.Sorted(slices.Values(slices.DeleteFunc(append(slices.Clone(rowTimes), 0), math.IsNaN))))
	if err := f.prepare(); err != nil {
		return nil, err
	}
	pairs := options.Observe
	for _, name := range f.plan.Compartments {
		if options.Observe == nil && slices.Contains(data.Header, name) {
			pairs = append(pairs, name+"="+name)
		}
	}
	if pairs == nil {
		return nil, fault.At("--observe", "missing: say what a column counts, as in --observe I=%s", data.Header[len(data.Header)-1])
	}
	for _, pair := range pairs {
		if err := f.addSeries(data, rowTimes, pair); err != nil {
			return nil, err
		}
	}
	if f.points <= len(f.Free) || len(f.times) <= 1 {
		return nil, fault.At(data.Path, "too few points: %d cannot settle %s", f.points, text.Count(len(f.Free), "parameter"))
	}
	return f, nil
}

// prepare fixes the length and the seed, and makes a first guess.
func (f *Problem) prepare() (err error) {
	s, end := f.base, f.times[len(f.times)-1]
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
	s.Seed = cmp.Or(s.Seed, new(plan.DrawSeed(s.Model))) // every trial has the same luck
	parameters := []string{"p"}
	if takes("disease") {
		if s.Disease == nil {
			s.Disease, _ = model.ReadDisease("sir") // it is built in
		}
		parameters = s.Disease.Parameters
	}
	for i, name := range f.Free {
		compartment, starts := strings.CutPrefix(name, "init.")
		if slices.Contains(f.Free[:i], name) || !slices.Contains(parameters, name) && (!starts || s.Model != "ode") {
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
	f.plan, err = f.planAt(f.guess)
	return err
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

func (f *Problem) addSeries(data *observed.Table, rowTimes []float64, pair string) error {
	name, column, paired := strings.Cut(pair, "=")
	if !paired {
		column = name
	}
	s := series{name: name, column: column, fresh: name == newCases}
	known := append(slices.Clone(f.plan.Compartments), "cases")
	for part := range strings.SplitSeq(strings.Replace(name, newCases, "cases", 1), "+") {
		if s.of = append(s.of, slices.Index(known, part)); s.of[len(s.of)-1] < 0 {
			return fault.At("--observe", "the model has no %q%s", part, fault.Suggest(part, append(known, newCases)))
		}
	}
	index, err := data.Find(column)
	if err != nil {
		return err
	}
	values, err := data.Counts(index)
	for row, value := range values {
		at, _ := slices.BinarySearch(f.times, rowTimes[row])
		switch {
		case math.IsNaN(value), s.fresh && rowTimes[row] == 0:
		case math.IsNaN(rowTimes[row]):
			return fault.At(data.Line(row), "the row has a count but no time")
		default:
			s.at, s.since, s.values = append(s.at, at), append(s.since, max(at-1, 0)), append(s.values, value)
		}
	}
	f.series, f.points = append(f.series, s), f.points+len(s.values)
	return err
}
