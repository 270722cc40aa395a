package ode

import "math"

// The explicit method is the Dormand-Prince pair of Runge-Kutta formulas, of orders 5 and 4. Stage i has the slope
//
//	k[i] = f(y + h sum_j tableau[i][j] k[j]).
//
// The last stage is taken at the solution of order 5, so it is also the first stage of the next step.
const (
	explicitOrder = 5
	stages        = 7
	lastStage     = stages - 1
)

var (
	// tableau is the matrix of the Butcher tableau.
	tableau = [stages][]float64{
		{},
		{1.0 / 5},
		{3.0 / 40, 9.0 / 40},
		{44.0 / 45, -56.0 / 15, 32.0 / 9},
		{19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
		{9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
		{35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84},
	}
	// errorWeights are the weights of the solution of order 5, less those of order 4.
	errorWeights = []float64{71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40}
	// denseWeights give the quartic term of the interpolant.
	denseWeights = []float64{
		-12715105075.0 / 11282082432, 0, 87487479700.0 / 32700410799, -10690763975.0 / 1880347072,
		701980252875.0 / 199316789632, -1453857185.0 / 822651844, 69997945.0 / 29380423,
	}
)

// explicitStep writes the state after a time h to s.after, and an estimate of its error to s.localError. It leaves the
// state of the last stage but one in s.scratch.
func (s *Solver) explicitStep(h float64) {
	for stage := 1; stage < stages; stage++ {
		y := s.scratch
		if stage == lastStage {
			y = s.after
		}
		copy(y, s.before)
		s.addSlopes(y, h, tableau[stage])
		s.System(y, s.slopes[stage])
	}
	clear(s.localError)
	s.addSlopes(s.localError, h, errorWeights)
}

// addSlopes adds h sum_j weights[j] k[j] to a vector.
func (s *Solver) addSlopes(to []float64, h float64, weights []float64) {
	for j, weight := range weights {
		for i, slope := range s.slopes[j] {
			to[i] += h * weight * slope
		}
	}
}

// detectStiffness counts an accepted step of length h for or against stiffness.
//
// The last two stages are at the same time, so the difference of their slopes over that of their states estimates
// the fastest rate of the system, the dominant eigenvalue of its Jacobian. A tight tolerance keeps h * rate far below
// 1/2 for any rate that shows in the solution. A longer step is therefore limited by a rate that does not show.
func (s *Solver) detectStiffness(h float64) {
	var slopeGap, stateGap float64
	for i := range s.after {
		tolerance := s.Absolute + s.Relative*math.Abs(s.after[i])
		slopeGap = max(slopeGap, math.Abs(s.slopes[lastStage][i]-s.slopes[lastStage-1][i])/tolerance)
		stateGap = max(stateGap, math.Abs(s.after[i]-s.scratch[i])/tolerance)
	}
	if h*slopeGap > stateGap/2 {
		s.stiffSteps = min(s.stiffSteps+1, 2*stiffThreshold)
	} else {
		s.stiffSteps = max(s.stiffSteps-1, 0)
	}
}

// interpolate is At for the explicit method. Its polynomial, of order 4, is Hermite's cubic through the values and
// slopes at both ends, plus a quartic term that changes neither. At the fraction t of the step it is
//
//	y0 + t (y1 - y0) + t (1-t) quadratic + t^2 (1-t) cubic + t^2 (1-t)^2 h sum_j denseWeights[j] k[j].
func (s *Solver) interpolate(time float64, first int, y []float64) {
	h := s.lastLength
	t := (time - s.From) / h
	for offset := range y {
		i := first + offset
		change := s.after[i] - s.before[i]
		quadratic := h*s.slopes[0][i] - change
		cubic := change - h*s.slopes[lastStage][i] - quadratic
		quartic := 0.0
		for j, weight := range denseWeights {
			quartic += weight * s.slopes[j][i]
		}
		y[offset] = s.before[i] + t*(change+(1-t)*(quadratic+t*(cubic+(1-t)*h*quartic)))
	}
}
