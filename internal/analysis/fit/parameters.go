package fit

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

const (
	// startingCountPrefix begins the name of a free starting count, as in init.I.
	startingCountPrefix = "init."
	// pairProbability is the one parameter of a model that has no disease: the probability that an infected person
	// infects a given susceptible one.
	pairProbability = "p"
)

// prepareScenario fixes all of the scenario that the trials share, and makes the plan of the initial guess. The data
// go on until the time end.
func (f *Problem) prepareScenario(end float64) (err error) {
	s := f.base
	if !takesKey(s, "change") { // a model has parameters exactly if it can change them
		return fault.New("%s has no parameters to fit", s.Model)
	}
	if len(f.Free) == 0 {
		return fault.At("--free", "missing: name the parameters to fit, as in --free beta,gamma")
	}
	if err := coverData(s, end); err != nil {
		return err
	}
	// All trials use the same seed (common random numbers), so that the sum of squares is a function of the values alone.
	s.Seed = cmp.Or(s.Seed, new(models.DrawSeed(s)))
	if takesKey(s, "disease") && s.Disease == nil {
		s.Disease, _ = model.ReadDisease("sir") // it is built in
	}
	if err := checkFree(s, f.Free); err != nil {
		return err
	}
	for _, name := range f.Free {
		f.guess = append(f.guess, initialGuess(s, name, end))
	}
	f.plan, err = f.planAt(f.guess)
	if err != nil {
		return err
	}
	f.holdTimeStep()
	return nil
}

// takesKey reports whether the model of a scenario has a key.
func takesKey(s *model.Scenario, name string) bool {
	m, _ := model.Describe(s.Model) // the scenario has been read
	return slices.ContainsFunc(m.Keys(), func(k model.Key) bool { return k.Name == name })
}

// coverData makes a scenario with no length last until the data end. It refuses a length that is shorter.
func coverData(s *model.Scenario, end float64) error {
	timeIsShort := s.Time != nil && *s.Time < end
	stepsAreFew := s.Steps != nil && float64(*s.Steps) < end
	if timeIsShort || stepsAreFew {
		key := "steps"
		if s.Time != nil {
			key = "time"
		}
		return fault.At(s.Origin(key), "the data go on until %v", end)
	}
	if takesKey(s, "time") {
		s.Time = cmp.Or(s.Time, &end)
	} else {
		s.Steps = cmp.Or(s.Steps, new(int(math.Ceil(end))))
	}
	return nil
}

// checkFree refuses a name that is given twice, or that cannot be fitted. Only the mean-field equations can have a
// free starting count, since in any other model that is a whole number.
func checkFree(s *model.Scenario, free []string) error {
	parameters := []string{pairProbability}
	if takesKey(s, "disease") {
		parameters = s.Disease.Parameters
	}
	for i, name := range free {
		isStartingCount := strings.HasPrefix(name, startingCountPrefix) && models.Traits(s).MeanField
		canBeFitted := isStartingCount || slices.Contains(parameters, name)
		if !canBeFitted || slices.Contains(free[:i], name) {
			return fault.At("--free", "%q is given twice, or is not a parameter%s", name, fault.Suggest(name, parameters))
		}
	}
	return nil
}

// initialGuess returns the scenario's value of a free parameter, or else one of a plausible size. It is never 0, as
// the search takes its logarithm.
func initialGuess(s *model.Scenario, name string, end float64) float64 {
	if compartment, isStartingCount := strings.CutPrefix(name, startingCountPrefix); isStartingCount {
		count, _ := s.Init[compartment].Of(s.Population) // a count that is not given is 0
		return max(float64(count), 1)
	}
	if given := s.Parameters[name]; given != 0 {
		return given
	}
	// A parameter that acts between every pair of people is guessed to give two infections in a unit of time.
	isPairProbability := name == pairProbability && !takesKey(s, "disease")
	isPairRate := name == "beta" && s.Incidence == "density"
	if isPairProbability || isPairRate {
		return 2 / float64(max(s.Population, 2))
	}
	// Any other rate is guessed to act five times over the data, but at most once in five units of time.
	return min(5/max(end, 1e-9), 0.2)
}

// planAt returns the plan with some values for the free parameters.
func (f *Problem) planAt(values []float64) (*plan.Plan, error) {
	s, err := f.base.Clone()
	if err != nil {
		return nil, err
	}
	for i, name := range f.Free {
		if err := setFree(s, name, values[i]); err != nil {
			return nil, err
		}
	}
	return f.planner.New(s)
}

// setFree gives a free parameter a value. A starting count is set as a percentage, which need not be of whole people.
func setFree(s *model.Scenario, name string, value float64) error {
	if strings.HasPrefix(name, startingCountPrefix) {
		percent := 100 * value / float64(max(s.Population, 1))
		return s.Set(name, text.FormatFloat(percent)+"%")
	}
	if s.Disease == nil {
		return s.Set(name, text.FormatFloat(value))
	}
	return s.Set("set."+name, text.FormatFloat(value))
}
