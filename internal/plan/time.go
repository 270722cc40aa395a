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
	End float64
	// Interval is the time between samples.
	Interval float64
	// TimeStep is the time step of a model that has one.
	TimeStep float64
}

// ToFixed returns a number in fixed point. One that is too large stops just short of the greatest int64.
func ToFixed(v float64) int64 { return int64(math.Round(min(v*FixedScale, 9e18))) }

// roundToFixed rounds a number to the nine decimals that fixed point holds.
func roundToFixed(v float64) float64 { return float64(ToFixed(v)) / FixedScale }

// SampleTime returns the time of a sample, in decimals: the third at intervals of 0.1 is at 0.3.
func (p *Plan) SampleTime(sample int) float64 {
	if p.Stepped {
		return float64(sample * p.Every)
	}
	return roundToFixed(float64(sample) * p.Continuous.Interval)
}

// Length returns the time at which a run ends at the latest.
func (p *Plan) Length() float64 {
	if p.Stepped {
		return float64(p.Steps)
	}
	return p.Continuous.End
}

// TimeUnits returns the fixed-point scale in which engines record times.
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
	switch {
	case s.Every != 0:
		p.Continuous.Interval = s.Every
	case p.UntilEnd:
		p.Continuous.Interval = p.guessInterval()
	default:
		p.Continuous.Interval = defaultInterval(*s.Time)
	}
	return p.checkRates()
}

// defaultInterval returns the time between samples that gives a run of some length a thousand of them.
func defaultInterval(length float64) float64 { return max(length/1000, 1/FixedScale) }

// guessInterval returns the time between samples for a run whose length is not known. An epidemic lasts some tens of
// generations, and each gets about twenty samples.
func (p *Plan) guessInterval() float64 {
	sojourns, lastChange := p.lastSojourns()
	interval := RoundDown(max(sojourns/20, lastChange/1000))
	return min(max(interval, 1/FixedScale), MaxTime)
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

// noteLateChange remarks on a change that comes too late to have any effect.
func (p *Plan) noteLateChange(phase *Phase) {
	if phase.ChangeKey != "" && phase.Start >= p.Length() {
		p.Notef("%s: the run ends before this change acts", p.Scenario.Origin(phase.ChangeKey))
	}
}

// RoundDown returns the greatest number of the 1-2-5 series (..., 0.5, 1, 2, 5, 10, 20, ...) that is at most v.
func RoundDown(v float64) float64 {
	// The margin keeps the logarithm of a power of 10 from falling just short of a whole number.
	exponent := math.Floor(portable.Log(v)/math.Ln10 + 1e-9)
	power := math.Pow10(int(exponent))
	for _, digit := range []float64{5, 2} {
		if digit*power <= v {
			return digit * power
		}
	}
	return power
}
