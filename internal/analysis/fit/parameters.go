package fit

import (
	"cmp"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// prepareScenario fixes all of the scenario that the trials share, and makes the plan of the initial guess.
func (f *Problem) prepareScenario() (err error) {
	s := f.base
	if !plan.TakesKey(s, "change") { // a model has parameters exactly if it can change them
		return fault.New("%s has no parameters to fit", s.Model)
	}
	if len(f.Free) == 0 {
		return fault.At("--free", "missing: name the parameters to fit, as in --free beta,gamma")
	}
	if err := coverData(s, f.end); err != nil {
		return err
	}
	// All trials use the same seed (common random numbers), so that the sum of squares is a function of the values alone.
	s.Seed = cmp.Or(s.Seed, new(models.DrawSeed(s)))
	if plan.TakesKey(s, "disease") && s.Disease == nil {
		s.Disease, _ = model.ReadDisease("sir") // it is built in
	}
	if err := f.readUnknowns(); err != nil {
		return err
	}
	if err := f.checkFreePopulation(); err != nil {
		return err
	}
	for _, u := range f.unknowns {
		f.guess = append(f.guess, f.initialGuess(u))
	}
	f.plan, err = f.planAt(f.guess)
	if err != nil {
		return err
	}
	f.holdTimeStep()
	return nil
}

// checkFreePopulation refuses a free population that has no first guess, or that a starting count would pin down.
func (f *Problem) checkFreePopulation() error {
	s := f.base
	if !slices.Contains(f.unknowns, unknown{"population", populationSize}) {
		return nil
	}
	if s.Population == 0 {
		return fault.At("--population", "missing: give a first guess, such as a few times all the cases")
	}
	if s.Init["S"] != "" {
		return fault.At(s.Origin("init.S"), "the susceptible are everyone else, so leave them out when the population is free")
	}
	return nil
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
	if plan.TakesKey(s, "time") {
		s.Time = cmp.Or(s.Time, &end)
	} else {
		s.Steps = cmp.Or(s.Steps, new(int(math.Ceil(end))))
	}
	return nil
}

// planAt returns the plan with some values for the unknowns.
func (f *Problem) planAt(values []float64) (*plan.Plan, error) {
	s, err := f.base.Clone()
	if err != nil {
		return nil, err
	}
	// The population comes first, as starting counts are set as shares of it.
	population, isFree := f.valueOf(populationSize, values)
	if isFree {
		s.Population = max(int(math.Round(population)), 1)
	} else {
		population = float64(s.Population)
	}
	for i, u := range f.unknowns {
		if err := u.set(s, values[i], population); err != nil {
			return nil, err
		}
	}
	if start := f.startTime(values); start != 0 {
		shiftClock(s, start)
	}
	p, err := f.planner.New(s)
	if err == nil && isFree && p.MeanField {
		p = p.WithFractionalPopulation(population)
	}
	return p, err
}

// startTime returns the time, on the clock of the data, at which the model starts.
func (f *Problem) startTime(values []float64) float64 {
	if duration, isFree := f.valueOf(startingTime, values); isFree {
		return f.end - duration
	}
	return 0
}

// shiftClock makes a scenario's times, which are on the clock of the data, count from a start. What was due before that
// happens at the start.
func shiftClock(s *model.Scenario, start float64) {
	shifted := func(time float64) float64 {
		if s.Steps != nil {
			return max(math.Round(time-start), 0)
		}
		return max(time-start, 0)
	}
	for i := range s.Changes {
		s.Changes[i].Time = shifted(s.Changes[i].Time)
	}
	for i := range s.Paints {
		s.Paints[i].Time = shifted(s.Paints[i].Time)
	}
	if s.Steps != nil {
		s.Steps = new(int(math.Ceil(float64(*s.Steps) - start)))
	} else {
		s.Time = new(*s.Time - start)
	}
}

// modelTimes turns times of the data into those of a model that starts at some time. Until then it stands still.
func modelTimes(times []float64, start float64) []float64 {
	shifted := make([]float64, len(times))
	for i, time := range times {
		shifted[i] = max(time-start, 0)
	}
	return shifted
}
