// Package ode solves autonomous ordinary differential equations, with dense output.
//
// It starts with the explicit pair of Dormand and Prince, of orders 5 and 4. If stability rather than
// accuracy keeps limiting the step, and the system is small, it goes on with an implicit method.
package ode

import (
	"errors"
	"math"
	"slices"
)

// A System writes the rate of change of y.
type System func(y, rate []float64)

// ErrStiff is the error for a system whose steps are too short to get anywhere.
var ErrStiff = errors.New("the equations are too stiff to solve: some rates are far faster than the rest; slow those down, or shorten the time")

// A Solver takes steps of its own choosing. Its last step is from From to To.
type Solver struct {
	System System
	// A step's error in each component is held within Absolute + Relative * |y|.
	Relative, Absolute float64
	From, To           float64
	// Steps counts those tried since Start.
	Steps int

	before, after, scratch, estimate []float64
	slopes                           [7][]float64
	last, next                       float64 // the lengths of the last step, and of the one to try
	strained                         int     // recent steps at the edge of stability
	implicit                         *extrapolation
}

// Start begins at a time and a state. The last step then has no length.
func (s *Solver) Start(time float64, y []float64) {
	s.From = time
	s.To = time
	s.Steps = 0
	s.strained = 0
	s.implicit = nil
	s.before = slices.Clone(y)
	s.after = slices.Clone(y)
	s.scratch = slices.Clone(y)
	s.estimate = slices.Clone(y)
	for i := range s.slopes {
		s.slopes[i] = make([]float64, len(y))
	}
	s.System(y, s.slopes[6])
	size, speed := 0.0, 0.0
	for i, rate := range s.slopes[6] {
		size = max(size, math.Abs(y[i]))
		speed = max(speed, math.Abs(rate))
	}
	s.next = min(1e-6*(size+1)/speed, 1)
}

// Stiff reports whether stability limits the step of a system too large for the implicit method.
func (s *Solver) Stiff() bool { return s.strained >= strainedSteps && s.implicit == nil }

const strainedSteps, largestImplicit = 50, 300

// Step takes the next step.
func (s *Solver) Step() error {
	if s.Stiff() && len(s.after) <= largestImplicit {
		s.implicit = newExtrapolation(len(s.after))
	}
	s.From, s.before, s.after = s.To, s.after, s.before
	s.slopes[0], s.slopes[6] = s.slopes[6], s.slopes[0]
	if s.implicit != nil {
		s.implicit.linearize(s.System, s.before)
	}
	for range 200 {
		h, order := s.next, 5.0
		s.Steps++
		if s.implicit != nil {
			order = extrapolations
			s.implicit.step(s.System, s.before, h, s.after, s.estimate)
		} else {
			s.explicit(h)
		}
		excess := 0.0
		for i, estimate := range s.estimate {
			excess = max(excess, math.Abs(estimate)/(s.Absolute+s.Relative*max(math.Abs(s.before[i]), math.Abs(s.after[i]))))
		}
		if math.IsNaN(excess) {
			excess = math.Inf(1)
		}
		s.next = h * min(max(0.85*math.Pow(excess, -1/order), 0.1), 5)
		if excess <= 1 {
			s.To, s.last = s.From+h, h
			s.watchStability(h)
			return nil
		}
	}
	return ErrStiff
}

var (
	stages = [7][]float64{
		1: {1.0 / 5},
		{3.0 / 40, 9.0 / 40},
		{44.0 / 45, -56.0 / 15, 32.0 / 9},
		{19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
		{9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
		{35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84},
	}
	errorWeights = []float64{71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40}
	// The quartic term of the interpolant, beyond Hermite's cubic.
	denseWeights = []float64{
		-12715105075.0 / 11282082432, 0, 87487479700.0 / 32700410799, -10690763975.0 / 1880347072,
		701980252875.0 / 199316789632, -1453857185.0 / 822651844, 69997945.0 / 29380423,
	}
)

func (s *Solver) addSlopes(to []float64, h float64, weights []float64) {
	for j, weight := range weights {
		for i, slope := range s.slopes[j] {
			to[i] += h * weight * slope
		}
	}
}

func (s *Solver) explicit(h float64) {
	for stage := 1; stage < len(stages); stage++ {
		y := s.scratch
		if stage == len(stages)-1 {
			y = s.after
		}
		copy(y, s.before)
		s.addSlopes(y, h, stages[stage])
		s.System(y, s.slopes[stage])
	}
	clear(s.estimate)
	s.addSlopes(s.estimate, h, errorWeights)
}

// watchStability estimates the fastest rate from the last two stages, which are at one time. At a tight
// tolerance, a step as long as that rate's time scale means that the rate no longer shows in the solution.
func (s *Solver) watchStability(h float64) {
	if s.implicit != nil {
		return
	}
	var slopes, states float64
	for i := range s.after {
		scale := s.Absolute + s.Relative*math.Abs(s.after[i])
		slopes = max(slopes, math.Abs(s.slopes[6][i]-s.slopes[5][i])/scale)
		states = max(states, math.Abs(s.after[i]-s.scratch[i])/scale)
	}
	if h*slopes > states/2 {
		s.strained = min(s.strained+1, 2*strainedSteps)
	} else {
		s.strained = max(s.strained-1, 0)
	}
}

// At writes the components from first on, as many as y has, at a time within the last step.
func (s *Solver) At(time float64, first int, y []float64) {
	h := s.last
	switch {
	case time >= s.To:
		copy(y, s.after[first:])
	case s.implicit != nil:
		s.implicit.step(s.System, s.before, time-s.From, s.scratch, s.estimate)
		copy(y, s.scratch[first:])
	default:
		t := (time - s.From) / h
		for at := range y {
			i, quartic := first+at, 0.0
			for j, weight := range denseWeights {
				quartic += weight * s.slopes[j][i]
			}
			change := s.after[i] - s.before[i]
			bend := h*s.slopes[0][i] - change
			y[at] = s.before[i] + t*(change+(1-t)*(bend+t*(change-h*s.slopes[6][i]-bend+(1-t)*h*quartic)))
		}
	}
}
