package plan

import (
	"cmp"
	"math"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/numeric/portable"
)

const (
	defaultTime = 100
	// MaxTime is the limit on a run in continuous time.
	MaxTime = text.MaxTime
	// FixedScale is the scale of the fixed-point numbers in which engines give times, and other outcomes that are not whole.
	FixedScale = 1e9
	// MaxRate keeps the time between events above what a float can tell apart, and sums of rates finite.
	MaxRate = 1e12
)

// Continuous is the length and sampling of a model in continuous time.
type Continuous struct {
	// End is the length of a run. With UntilEnd it is only a limit.
	End, Interval float64
	// TimeStep is the time step of a model that has one.
	TimeStep float64
}

// ToFixed returns a number in fixed point.
func ToFixed(v float64) int64 { return int64(math.Round(min(v*FixedScale, 9e18))) }

// SampleTime returns the time of a sample, in decimals: the third at intervals of 0.1 is at 0.3.
func (p *Plan) SampleTime(sample int) float64 {
	if p.Stepped {
		return float64(sample * p.Every)
	}
	return float64(ToFixed(float64(sample)*p.Continuous.Interval)) / FixedScale
}

// Length returns the time at which a run ends at the latest.
func (p *Plan) Length() float64 {
	if p.Stepped {
		return float64(p.Steps)
	}
	return p.Continuous.End
}

// TimeUnits is the number of the units in which engines record times, in 1.
func (p *Plan) TimeUnits() float64 {
	if p.Stepped {
		return 1
	}
	return FixedScale
}

// PlanLength fixes the length of a stepped run. One that must burn out goes to its end, unless it is given a length.
func (p *Plan) PlanLength(burnsOut bool) {
	s := p.Scenario
	if s.Steps == nil && burnsOut && p.LastPaintTime() == 0 {
		p.Steps = MaxSteps
		p.UntilEnd = true
		return
	}
	s.Steps = cmp.Or(s.Steps, new(defaultSteps))
	p.Steps = *s.Steps
}

// EndWithInfection makes runs end with their last case even if they are given a length, unless paint is to come.
func (p *Plan) EndWithInfection() {
	p.lengthIsLimit = true
	p.UntilEnd = p.LastPaintTime() == 0
}

// PlanTime fixes the length and the sampling of a model in continuous time.
func (p *Plan) PlanTime() error {
	s := p.Scenario
	p.Continuous = Continuous{End: MaxTime}
	p.UntilEnd = s.Time == nil && p.burnsOut() && p.LastPaintTime() == 0
	if !p.UntilEnd {
		s.Time = cmp.Or(s.Time, new(float64(defaultTime)))
		p.Continuous.End = *s.Time
	}
	p.Continuous.Interval = s.Every
	if s.Every == 0 && !p.UntilEnd {
		p.Continuous.Interval = max(*s.Time/1000, 1/FixedScale)
	} else if s.Every == 0 {
		// The length is not known yet, but an epidemic lasts some tens of infections' time.
		sojourns, lastChange := p.lastSojourns()
		p.Continuous.Interval = min(max(RoundDown(max(sojourns/20, lastChange/1000)), 1/FixedScale), MaxTime)
	}
	return p.checkRates()
}

// lastSojourns returns the sum of the mean sojourn times in the infected compartments under the last values, and the time
// from which those hold.
func (p *Plan) lastSojourns() (sojourns, from float64) {
	last := &p.Disease.Phases[len(p.Disease.Phases)-1]
	for _, c := range p.Infected {
		sojourns += 1 / p.Disease.ExitRate(last, c)
	}
	return sojourns, last.Start
}

// PlanTimeStep fixes the time step. By default, samples then fall on steps.
func (p *Plan) PlanTimeStep(dt float64) {
	c := &p.Continuous
	c.TimeStep = dt
	if p.Scenario.Every == 0 {
		c.Interval = max(math.Ceil(c.Interval/dt-1e-9), 1) * dt
	}
}

// StepTime returns the time after so many steps, in decimals.
func (p *Plan) StepTime(steps int) float64 {
	return float64(ToFixed(float64(steps)*p.Continuous.TimeStep)) / FixedScale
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
	rounded := float64(ToFixed(time)) / FixedScale
	if p.Continuous.TimeStep == 0 {
		return rounded
	}
	return max(rounded, p.lastStepTime(time+1/FixedScale))
}

// checkRates refuses values, in any phase, that a model in continuous time cannot take.
func (p *Plan) checkRates() error {
	for i := range p.Disease.Phases {
		phase := &p.Disease.Phases[i]
		p.noteLateChange(phase)
		for j, t := range p.Disease.Transitions {
			if value := phase.Values[j]; value > MaxRate {
				return p.ValueError(phase, t, "%s is %v, past the limit of %g", p.DescribeTransition(t), value, MaxRate)
			}
		}
	}
	return p.Rule.CheckRates(p)
}

func (p *Plan) noteLateChange(phase *Phase) {
	if phase.ChangeKey != "" && phase.Start >= p.Length() {
		p.Notef("%s: the run ends before this change acts", p.Scenario.Origin(phase.ChangeKey))
	}
}

// RoundDown returns the greatest of 1, 2, 5, 10, 20 and so on, or their tenths, that is at most v.
func RoundDown(v float64) float64 {
	power := math.Pow10(int(math.Floor(portable.Log(v)/math.Ln10 + 1e-9)))
	for _, digit := range []float64{5, 2} {
		if digit*power <= v {
			return digit * power
		}
	}
	return power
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
		if plans[i], err = p.Planner.New(&scenario); err != nil {
			return err
		}
	}
	return nil
}
