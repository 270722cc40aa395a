package ode_test

import (
	"errors"
	"math"
	"testing"

	"github.com/epigpu/epigpu/internal/numeric/ode"
)

// advance steps until a time is within the latest step, and returns the n components of the solution there.
func advance(t *testing.T, s *ode.Solver, time float64, n int) []float64 {
	t.Helper()
	for s.To < time {
		if err := s.Step(); err != nil {
			t.Fatalf("at time %v: %v", s.To, err)
		}
		if s.Steps > 20_000 {
			t.Fatalf("%d steps reach only time %v", s.Steps, s.To)
		}
	}
	y := make([]float64, n)
	s.At(time, 0, y)
	return y
}

func checkNear(t *testing.T, what string, time, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s at time %v is %v, want %v within %g", what, time, got, want, tolerance)
	}
}

// oscillator has the solution (cos t, sin t).
func oscillator(y, rate []float64) {
	rate[0] = -y[1]
	rate[1] = y[0]
}

// robertson is Robertson's chemical reaction, the classic stiff problem.
func robertson(y, rate []float64) {
	rate[0] = -0.04*y[0] + 1e4*y[1]*y[2]
	rate[2] = 3e7 * y[1] * y[1]
	rate[1] = -rate[0] - rate[2]
}

// The times are much closer together than the steps, so this tests the dense output as well.
func TestSISFollowsTheLogisticCurve(t *testing.T) {
	const (
		beta    = 0.5
		gamma   = 0.2
		first   = 1e-6
		start   = 3.0
		endemic = 1 - gamma/beta
	)
	s := &ode.Solver{Relative: 1e-11, Absolute: 1e-20}
	s.System = func(y, rate []float64) { rate[0] = beta*y[0]*(1-y[0]) - gamma*y[0] }
	s.Start(start, []float64{first})
	for time := start; time < 80; time += 0.01 {
		want := endemic / (1 + (endemic/first-1)*math.Exp(-(beta-gamma)*(time-start)))
		checkNear(t, "I", time, advance(t, s, time, 1)[0], want, 1e-9*want)
	}
}

// Along a solution of the SIR model, S = S0 exp(-R0 R) and S + I + R = 1.
func TestSIRKeepsItsInvariants(t *testing.T) {
	const r0 = 2.5
	s := &ode.Solver{Relative: 1e-11, Absolute: 1e-20}
	s.System = func(y, rate []float64) {
		rate[0] = -r0 * y[0] * y[1]
		rate[1] = r0*y[0]*y[1] - y[1]
		rate[2] = y[1]
	}
	s.Start(0, []float64{0.999, 0.001, 0})
	for time := 0.0; time < 30; time += 0.1 {
		y := advance(t, s, time, 3)
		checkNear(t, "S", time, y[0], 0.999*math.Exp(-r0*y[2]), 1e-10)
		checkNear(t, "the population", time, y[0]+y[1]+y[2], 1, 1e-14)
	}
}

func TestTheErrorFollowsTheTolerance(t *testing.T) {
	const end = 20
	for _, tolerance := range []float64{1e-5, 1e-8, 1e-11} {
		s := &ode.Solver{System: oscillator, Absolute: tolerance}
		s.Start(0, []float64{1, 0})
		y := advance(t, s, end, 2)
		// A rotation neither grows nor damps errors, so at worst those of the steps add up.
		checkNear(t, "cos t", end, y[0], math.Cos(end), float64(s.Steps)*tolerance)
		checkNear(t, "sin t", end, y[1], math.Sin(end), float64(s.Steps)*tolerance)

		// For y' = iy the two solutions of the pair differ by about 97/120000 h^5, which sets the longest step.
		fewest := end / math.Pow(tolerance*120000/97, 1.0/5)
		if steps := float64(s.Steps); steps < 0.9*fewest || steps > 1.3*fewest+10 {
			t.Errorf("a tolerance of %g takes %d steps, where about %.0f are needed", tolerance, s.Steps, fewest)
		}
	}
}

// The values at time 40 are the reference values that are commonly quoted for this problem. The explicit method alone
// would need tens of thousands of steps.
func TestRobertsonsStiffProblem(t *testing.T) {
	s := &ode.Solver{System: robertson, Relative: 1e-11, Absolute: 1e-18}
	s.Start(0, []float64{1, 0, 0})
	y := advance(t, s, 40, 3)
	for i, want := range []float64{0.7158270687, 9.185534765e-6, 0.2841637457} {
		checkNear(t, "a concentration", 40, y[i], want, 1e-9*want)
	}
	if s.Steps > 2000 || s.Stiff() {
		t.Errorf("it took %d steps, and Stiff is %v", s.Steps, s.Stiff())
	}
}

// People pass from E to I a million times as fast as they leave I. Then I = k/(k-1) (e^-t - e^-kt), by Bateman's formula.
func TestDenseOutputOfAStiffChain(t *testing.T) {
	const k = 1e6
	s := &ode.Solver{Relative: 1e-10, Absolute: 1e-14}
	s.System = func(y, rate []float64) {
		rate[0] = -k * y[0]
		rate[1] = k*y[0] - y[1]
	}
	s.Start(0, []float64{1, 0})
	for time := 1e-8; time < 8; time *= 1.1 {
		want := k / (k - 1) * (math.Exp(-time) - math.Exp(-k*time))
		checkNear(t, "I", time, advance(t, s, time, 2)[1], want, 1e-8*want)

		second := make([]float64, 1)
		s.At(time, 1, second)
		checkNear(t, "I alone", time, second[0], want, 1e-8*want)
	}
}

func TestALargeStiffSystemIsReportedUntilTheNextStart(t *testing.T) {
	const n = 301
	s := &ode.Solver{Relative: 1e-9, Absolute: 1e-12}
	s.System = func(y, rate []float64) {
		for i := range y {
			rate[i] = 1e4 * (1 - y[i])
		}
	}
	s.Start(0, make([]float64, n))
	checkNear(t, "y", 0.05, advance(t, s, 0.05, n)[0], 1, 1e-8)
	if !s.Stiff() {
		t.Error("the system is not reported as stiff")
	}
	s.Start(1, make([]float64, n))
	if s.Stiff() || s.Steps != 0 || s.From != 1 || s.To != 1 {
		t.Errorf("after Start, Stiff is %v after %d steps, from %v to %v", s.Stiff(), s.Steps, s.From, s.To)
	}
}

func TestASmoothSystemIsNeverStiff(t *testing.T) {
	s := &ode.Solver{System: oscillator, Relative: 1e-9, Absolute: 1e-12}
	s.Start(0, []float64{1, 0})
	for range 1000 {
		if err := s.Step(); err != nil || s.Stiff() {
			t.Fatalf("at time %v the error is %v, and Stiff is %v", s.To, err, s.Stiff())
		}
	}
}

func TestASystemThatGivesNaNEndsWithAnError(t *testing.T) {
	s := &ode.Solver{Relative: 1e-9, Absolute: 1e-12}
	s.System = func(y, rate []float64) { rate[0] = math.Sqrt(y[0]) }
	s.Start(0, []float64{-1})
	if err := s.Step(); !errors.Is(err, ode.ErrStiff) {
		t.Errorf("got the error %v", err)
	}
}
