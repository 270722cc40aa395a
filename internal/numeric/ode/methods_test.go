package ode

import (
	"math"
	"testing"
)

// errorsOfOneStep takes one step of length h on y' = y(1-y), whose solution from 1/5 is 1 / (1 + 4 e^-t). It returns the
// error at the end, the error of the dense output within the step, and the solver's own estimate of the first.
func errorsOfOneStep(t *testing.T, h float64, implicit bool) (atEnd, within, estimated float64) {
	t.Helper()
	s := &Solver{Absolute: 1} // Any step meets this tolerance.
	s.System = func(y, rate []float64) { rate[0] = y[0] * (1 - y[0]) }
	s.Start(0, []float64{0.2})
	s.nextLength = h
	if implicit {
		s.implicit = newExtrapolation(1)
	}
	if err := s.Step(); err != nil || s.To != h {
		t.Fatalf("a step of %v ends at %v, with the error %v", h, s.To, err)
	}
	estimated = s.localError[0]
	errorAt := func(time float64) float64 {
		y := make([]float64, 1)
		s.At(time, 0, y)
		return y[0] - 1/(1+4*math.Exp(-time))
	}
	return errorAt(h), errorAt(0.3 * h), estimated
}

// checkPower checks that an error is proportional to a power of h, given its values for h and h/2.
func checkPower(t *testing.T, what string, coarse, fine, want float64) {
	t.Helper()
	if got := math.Log2(coarse / fine); !(math.Abs(got-want) < 0.35) {
		t.Errorf("%s goes from %.3g to %.3g, which is as h^%.2f, want h^%v", what, coarse, fine, got, want)
	}
}

// A method of order p errs by a multiple of h^(p+1) in one step.
func TestOrdersOfTheExplicitMethod(t *testing.T) {
	atEnd, within, estimated := errorsOfOneStep(t, 0.05, false)
	halfAtEnd, halfWithin, halfEstimated := errorsOfOneStep(t, 0.025, false)
	checkPower(t, "the error of the step", atEnd, halfAtEnd, 6)
	checkPower(t, "the error of the dense output", within, halfWithin, 5)
	checkPower(t, "the estimated error", estimated, halfEstimated, 5)
}

// Steps that are short enough to show the exact power have errors as small as rounding, so this is a lower bound.
func TestTheImplicitMethodHasAtLeastOrderSeven(t *testing.T) {
	coarse, _, _ := errorsOfOneStep(t, 0.4, true)
	fine, _, _ := errorsOfOneStep(t, 0.2, true)
	if power := math.Log2(math.Abs(coarse / fine)); !(power >= 8) {
		t.Errorf("the error of the step goes from %.3g to %.3g, which is as h^%.2f", coarse, fine, power)
	}
}

// On y' = -y, j substeps of the implicit Euler method multiply y by (1 + h/j)^-j. Lagrange's formula gives the value at 0
// of the polynomial in 1/j through those results.
func TestTheImplicitMethodExtrapolatesEulersResults(t *testing.T) {
	extrapolate := func(h, fewest float64) (sum float64) {
		for j := fewest; j <= 7; j++ {
			term := math.Pow(1+h/j, -j)
			for k := fewest; k <= 7; k++ {
				if k != j {
					term *= j / (j - k)
				}
			}
			sum += term
		}
		return sum
	}
	decay := func(y, rate []float64) { rate[0] = -y[0] }
	from := []float64{1}
	e := newExtrapolation(1)
	e.linearize(decay, from)
	for _, h := range []float64{1, 10, 1e6} {
		to := make([]float64, 1)
		localError := make([]float64, 1)
		e.step(decay, from, h, to, localError)
		want := extrapolate(h, 1)
		wantError := want - extrapolate(h, 2)
		if !(math.Abs(to[0]-want) < 1e-10 && math.Abs(localError[0]-wantError) < 1e-10) {
			t.Errorf("h = %v gives %v with the estimated error %v, want %v and %v", h, to[0], localError[0], want, wantError)
		}
	}
}

// The Jacobian of (-2xy, 2xy - y) is ((-2y, -2x), (2y, 2x - 1)). Any matrix would give the method its order, so only
// stability depends on this.
func TestTheJacobianOfMassAction(t *testing.T) {
	sir := func(y, rate []float64) {
		rate[0] = -2 * y[0] * y[1]
		rate[1] = 2*y[0]*y[1] - y[1]
	}
	for _, state := range [][]float64{{3, 0.25}, {3, 0}} {
		x, y := state[0], state[1]
		e := newExtrapolation(2)
		e.linearize(sir, state)
		for i, want := range []float64{-2 * y, -2 * x, 2 * y, 2*x - 1} {
			if got := e.jacobian.Data[i]; !(math.Abs(got-want) < 1e-9) {
				t.Errorf("at %v entry %d is %v, want %v", state, i, got, want)
			}
		}
	}
}

// For y' = y the two solutions of the explicit pair differ by about 97/120000 h^5.
func TestAStepIsRejectedIfItsErrorIsOverTheTolerance(t *testing.T) {
	const (
		h        = 0.05
		estimate = 97.0 / 120000 * h * h * h * h * h
	)
	for tolerance, attempts := range map[float64]int{1.2 * estimate: 1, 0.8 * estimate: 2} {
		s := &Solver{Absolute: tolerance}
		s.System = func(y, rate []float64) { rate[0] = y[0] }
		s.Start(0, []float64{1})
		s.nextLength = h
		if err := s.Step(); err != nil || s.Steps != attempts {
			t.Errorf("a tolerance of %g takes %d attempts, want %d; the error is %v", tolerance, s.Steps, attempts, err)
		}
	}
}
