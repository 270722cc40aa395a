// Package ode solves autonomous ordinary differential equations, dy/dt = f(y), with adaptive steps and dense output.
//
// It starts with the explicit Runge-Kutta pair of Dormand and Prince (explicit.go). If stability rather than accuracy
// keeps limiting the step, the system is stiff. If it is also small, the solver goes on by extrapolating the linearly
// implicit Euler method (implicit.go).
package ode

import (
	"errors"
	"math"
	"slices"
)

// A System is the right-hand side f. It writes f(y) to rate.
type System func(y, rate []float64)

// ErrStiff is the error for a system whose steps are too short to get anywhere.
var ErrStiff = errors.New("the equations are too stiff to solve: some rates are far faster than the rest; slow those down, or shorten the time")

const (
	// A system counts as stiff when Solver.stiffSteps reaches stiffThreshold.
	stiffThreshold = 50
	// maxImplicitSize is the most equations for the implicit method, whose work grows as their cube.
	maxImplicitSize = 300
	// maxAttempts is how many ever shorter lengths are tried for one step.
	maxAttempts = 200
)

// A Solver takes steps whose lengths it chooses. Set System and the tolerances, call Start, and then call Step until
// To has passed the time of interest. At gives the solution anywhere within the latest step.
type Solver struct {
	System System
	// A step's estimated error in each component is held within Absolute + Relative * |y|.
	Relative, Absolute float64
	// From and To are the times at which the latest step starts and ends.
	From, To float64
	// Steps counts the steps tried since Start, with those that were rejected.
	Steps int

	before, after []float64 // These are the states at From and To.
	localError    []float64 // localError is the estimated error of the step last tried.
	scratch       []float64
	slopes        [stages][]float64 // slopes holds f at each stage of the explicit method.
	lastLength    float64           // lastLength is that of the latest step.
	nextLength    float64           // nextLength is the one to try next.
	stiffSteps    int               // stiffSteps goes up with each step that stability limits, and down with each other.
	implicit      *extrapolation    // implicit is nil while the explicit method is in use.
}

// Start begins at a time and a state, with the explicit method. The latest step then has no length.
func (s *Solver) Start(time float64, y []float64) {
	s.From = time
	s.To = time
	s.Steps = 0
	s.stiffSteps = 0
	s.implicit = nil
	s.before = slices.Clone(y)
	s.after = slices.Clone(y)
	s.scratch = make([]float64, len(y))
	s.localError = make([]float64, len(y))
	for i := range s.slopes {
		s.slopes[i] = make([]float64, len(y))
	}
	s.System(y, s.slopes[lastStage])

	// The first step changes the state by about a millionth of its size.
	var size, speed float64
	for i, rate := range s.slopes[lastStage] {
		size = max(size, math.Abs(y[i]))
		speed = max(speed, math.Abs(rate))
	}
	s.nextLength = min(1e-6*(size+1)/speed, 1)
}

// Stiff reports whether stability limits the steps of the explicit method. For a small system that lasts only until
// the next Step, which changes to the implicit method.
func (s *Solver) Stiff() bool { return s.stiffSteps >= stiffThreshold && s.implicit == nil }

// Step takes the next step. It returns ErrStiff if no length meets the tolerances.
func (s *Solver) Step() error {
	if s.Stiff() && len(s.after) <= maxImplicitSize {
		s.implicit = newExtrapolation(len(s.after))
	}
	// The end of the latest step is the start of this one, so its last slope is this one's first.
	s.From = s.To
	s.before, s.after = s.after, s.before
	s.slopes[0], s.slopes[lastStage] = s.slopes[lastStage], s.slopes[0]
	if s.implicit != nil {
		s.implicit.linearize(s.System, s.before)
	}
	for range maxAttempts {
		h := s.nextLength
		s.Steps++
		order := s.attempt(h)
		norm := s.errorNorm()
		s.nextLength = h * lengthFactor(norm, order)
		if norm <= 1 {
			s.To = s.From + h
			s.lastLength = h
			if s.implicit == nil {
				s.detectStiffness(h)
			}
			return nil
		}
	}
	return ErrStiff
}

// attempt tries a step of length h by the method in use, and returns the order of that method.
func (s *Solver) attempt(h float64) (order float64) {
	if s.implicit != nil {
		s.implicit.step(s.System, s.before, h, s.after, s.localError)
		return implicitOrder
	}
	s.explicitStep(h)
	return explicitOrder
}

// errorNorm returns the largest ratio of a component's estimated error to its tolerance. A step that gave NaN has an
// infinite error, so that a shorter one is tried.
func (s *Solver) errorNorm() float64 {
	norm := 0.0
	for i, estimate := range s.localError {
		size := max(math.Abs(s.before[i]), math.Abs(s.after[i]))
		tolerance := s.Absolute + s.Relative*size
		norm = max(norm, math.Abs(estimate)/tolerance)
	}
	if math.IsNaN(norm) {
		return math.Inf(1)
	}
	return norm
}

// lengthFactor is the step size controller. The estimated error grows as h^order, so a step that is norm^(-1/order)
// times as long would just meet the tolerance.
func lengthFactor(norm, order float64) float64 {
	const (
		safety    = 0.85
		minFactor = 0.1
		maxFactor = 5
	)
	factor := safety * math.Pow(norm, -1/order)
	return min(max(factor, minFactor), maxFactor)
}

// At writes the solution at a time within the latest step to y: the components from first on, as many as y has.
func (s *Solver) At(time float64, first int, y []float64) {
	switch {
	case time >= s.To:
		copy(y, s.after[first:])
	case s.implicit != nil:
		// The implicit method has no interpolant, so it takes a shorter step from the same start.
		s.implicit.step(s.System, s.before, time-s.From, s.scratch, s.localError)
		copy(y, s.scratch[first:])
	default:
		s.interpolate(time, first, y)
	}
}
