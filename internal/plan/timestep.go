package plan

import "math"

// Some models in continuous time are solved in time steps of a fixed length. This file relates steps to times.

// PlanTimeStep fixes the time step. By default, samples then fall on steps.
func (p *Plan) PlanTimeStep(dt float64) {
	c := &p.Continuous
	c.TimeStep = dt
	if p.Scenario.Every == 0 {
		steps := math.Ceil(c.Interval/dt - 1e-9) // The margin keeps a rounding error from adding a step.
		c.Interval = max(steps, 1) * dt
	}
}

// StepTime returns the time after so many steps, in decimals.
func (p *Plan) StepTime(steps int) float64 {
	return roundToFixed(float64(steps) * p.Continuous.TimeStep)
}

// lastStepTime returns the time at which the step under way began. With no steps, it is the time itself.
func (p *Plan) lastStepTime(now float64) float64 {
	if p.Continuous.TimeStep == 0 {
		return now
	}
	steps := int(math.Round(now / p.Continuous.TimeStep))
	if p.StepTime(steps) > now {
		steps--
	}
	return p.StepTime(steps)
}

// HasMadeSteps reports whether exactly so many steps have been made at a time.
func (p *Plan) HasMadeSteps(steps int, now float64) bool {
	return steps >= 0 && p.StepTime(steps) <= now && now < p.StepTime(steps+1)
}

// RoundTime rounds a time as engines record it. One that misses the end of a time step only by such rounding
// becomes that end, as 0.333333333 + 1/3 must with steps of 1/3.
func (p *Plan) RoundTime(time float64) float64 {
	rounded := roundToFixed(time)
	if p.Continuous.TimeStep == 0 {
		return rounded
	}
	return max(rounded, p.lastStepTime(time+1/FixedScale))
}

// ShareTimeStep gives the plans that chose their own time step the shortest of those, so that the points of a sweep
// differ only in what is varied. It replaces the plans that change.
func ShareTimeStep(plans []*Plan) (err error) {
	shortest := math.Inf(1)
	for _, p := range plans {
		if p.ChoseTimeStep {
			shortest = min(shortest, p.Scenario.Dt)
		}
	}
	for i, p := range plans {
		if !p.ChoseTimeStep || p.Scenario.Dt == shortest {
			continue
		}
		scenario := *p.Scenario
		scenario.Dt = shortest
		plans[i], err = p.Planner.New(&scenario)
		if err != nil {
			return err
		}
	}
	return nil
}
