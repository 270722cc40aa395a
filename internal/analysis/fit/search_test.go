package fit

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
)

// decaySquaresAt is the sum of squares of the decay data about 800 exp(-gamma t).
func decaySquaresAt(gamma float64) (sum float64) {
	for i, count := range decayCounts {
		residual := 800*math.Exp(-gamma*float64(i+1)) - count
		sum += residual * residual
	}
	return sum
}

func TestTheObjectiveIsInfiniteOutsideItsRange(t *testing.T) {
	// Nobody is susceptible, so any beta gives the same curve.
	f := request{keys: "ode population=800 init=I=800 gamma=.3", data: decayData, free: "beta"}.problem(t)
	for _, log := range []float64{-60, 0, 20} {
		nearly(t, "the sum of squares", f.sumOfSquares([]float64{log}), decaySquaresAt(0.3), 1e-6)
	}
	for _, log := range []float64{-60.1, 20.1} {
		if got := f.sumOfSquares([]float64{log}); !math.IsInf(got, 1) {
			t.Errorf("at %v the sum is %v", log, got)
		}
	}
	f = request{keys: "reedfrost population=9", data: decayData, free: "p"}.problem(t)
	if got := f.sumOfSquares([]float64{math.Log(1.5)}); !math.IsInf(got, 1) {
		t.Errorf("a probability of 1.5 has the sum %v", got)
	}
}

func TestStartingPoints(t *testing.T) {
	f := request{keys: decay + " gamma=.1", data: decayData, free: "gamma"}.problem(t)
	draws := []float64{0.9, 0, 0.5, 1, 0.5, 0.75}
	uniform := func() float64 {
		draw := draws[0]
		draws = draws[1:]
		return draw
	}
	first, _ := f.startingPoint(0, uniform)
	nearly(t, "the first start", math.Exp(first.logs[0]), 0.1, 1e-14)
	nearly(t, "its sum of squares", first.sumOfSquares, decaySquaresAt(0.1), 1e-6)
	// The other five draws give 0.1 times 1/30, 1, 30, 1 and sqrt(30). The last fits best.
	second, _ := f.startingPoint(1, uniform)
	nearly(t, "the second start", math.Exp(second.logs[0]), 0.1*math.Sqrt(30), 1e-3)
}

func TestTheBestTrialIsTheFirstOfTheLeast(t *testing.T) {
	infinite := trial{sumOfSquares: math.Inf(1)}
	best, found := bestOf([]trial{infinite, {sumOfSquares: 3}, {sumOfSquares: 2, converged: true}, {sumOfSquares: 2}})
	if !found || !best.converged {
		t.Errorf("got %+v", best)
	}
	if _, found := bestOf([]trial{infinite}); found {
		t.Error("an infinite sum was taken")
	}
}

func TestSearchesAgreeWithinFivePercentInEveryParameter(t *testing.T) {
	minima := []trial{{logs: []float64{0, 0}}, {logs: []float64{0.05, -0.05}}, {logs: []float64{0, 0.06}}, {logs: []float64{-3, 0}}}
	if got := countAgreeing(minima, minima[0]); got != 2 {
		t.Errorf("%d agree, want 2", got)
	}
}

func TestEveryStartIsSearchedAndReported(t *testing.T) {
	f := request{keys: decay, data: decayData, free: "gamma", starts: 3}.problem(t)
	var shares []float64
	f.Progress = func(_ string, done, total float64) { shares = append(shares, done/total) }
	r, err := f.Solve(t.Context())
	testkit.OK(t, err)
	if r.Starts != 3 || r.Agreeing != 3 || !slices.Equal(shares, []float64{0, 1.0 / 3, 2.0 / 3}) {
		t.Errorf("%d of %d starts agree, with the progress %v", r.Agreeing, r.Starts, shares)
	}
}

func TestNelderMeadAloneComesCloseToTheMinimum(t *testing.T) {
	f := request{keys: decay, data: decayData, free: "gamma,init.I"}.problem(t)
	from := trial{logs: []float64{math.Log(2), math.Log(100)}}
	from.sumOfSquares = f.sumOfSquares(from.logs)
	end := f.nelderMead(from)
	allNearly(t, "the values", exponentials(end.logs), []float64{decayGamma, decayStart}, 1e-4)
	if !end.converged {
		t.Error("it did not converge")
	}
}

// The values that a seed's fit ends at depend on where the search stops, so these numbers are part of the results.
func TestStoppingRule(t *testing.T) {
	from := trial{logs: make([]float64, 3), sumOfSquares: 1e4}
	for smooth, tolerance := range map[bool]float64{true: 1e-9, false: 1e-4} {
		settings := stoppingRule(from, smooth)
		rule := settings.Converger.(*optimize.FunctionConverge)
		if settings.FuncEvaluations != 1800 || rule.Iterations != 34 || rule.Relative != tolerance {
			t.Errorf("got %d trials and %+v", settings.FuncEvaluations, rule)
		}
		nearly(t, "the absolute tolerance", rule.Absolute, 1e-10, 1e-12)
	}
}

func TestGaussNewtonAloneReachesTheMinimum(t *testing.T) {
	f := request{keys: decay, data: decayData, free: "gamma,init.I"}.problem(t)
	from := trial{logs: []float64{math.Log(0.4), math.Log(700)}}
	from.sumOfSquares = f.sumOfSquares(from.logs)
	allNearly(t, "the values", exponentials(f.gaussNewton(from).logs), []float64{decayGamma, decayStart}, 1e-6)
}

func TestGaussNewtonConvergesOnlyByANegligibleStep(t *testing.T) {
	halving := func(time float64) float64 { return 800 / math.Exp2(time) }
	f := request{keys: decay, data: tabulate("I", halving, 1, 2, 3), free: "gamma"}.problem(t)
	near := trial{logs: []float64{math.Log(math.Ln2) + 5e-7}}
	near.sumOfSquares = f.sumOfSquares(near.logs)
	if end := f.gaussNewton(near); !end.converged {
		t.Errorf("from near the minimum it ends at %+v", end)
	}
	// From here the first step overshoots to a gamma near 0, which fits worse.
	far := trial{logs: []float64{math.Log(5)}}
	far.sumOfSquares = f.sumOfSquares(far.logs)
	if end := f.gaussNewton(far); end.converged || end.logs[0] != far.logs[0] {
		t.Errorf("from afar it ends at %+v", end)
	}
}

func TestOnlyEquationsInDoublePrecisionAreSmooth(t *testing.T) {
	for keys, want := range map[string]bool{
		decay: true,
		"metapop graph=cities:n=2 beta=1 deterministic=true": true,
		"diffusion size=3 beta=1 diffusion=I=1":              false,
		"mixed population=9 beta=1":                          false,
	} {
		if got := (request{keys: keys, data: decayData, free: "gamma"}).problem(t).isSmooth(); got != want {
			t.Errorf("%s: smooth is %v", keys, got)
		}
	}
}

func TestJacobian(t *testing.T) {
	// The derivative of 800 exp(-gamma t) by the logarithm of gamma is -gamma t times the curve.
	f := request{keys: decay, data: decayData, free: "gamma"}.problem(t)
	var want []float64
	for time := 1.0; time <= 6; time++ {
		want = append(want, -0.5*time*800*math.Exp(-0.5*time))
	}
	allNearly(t, "the Jacobian", mat.Col(nil, 0, f.jacobian([]float64{math.Log(0.5)})), want, 1e-5)

	// A stochastic model takes steps of 3%, which from here pass a probability of 1.
	f = request{keys: "reedfrost population=9", data: decayData, free: "p"}.problem(t)
	if jacobian := f.jacobian([]float64{math.Log(0.99)}); standardErrors(jacobian, 1, 0) != nil || !math.IsNaN(mat.Sum(jacobian)) {
		t.Errorf("at the limit of a probability, the Jacobian is %v", mat.Formatted(jacobian))
	}
}

func TestStandardErrorsOfAStraightLine(t *testing.T) {
	// For y = a + b x at x = 1, 2, 3, the textbook gives var(b) = s²/Sxx and var(a) = s² (1/n + mean(x)²/Sxx), with Sxx = 2.
	design := mat.NewDense(3, 2, []float64{1, 1, 1, 2, 1, 3})
	allNearly(t, "the errors", standardErrors(design, 9, 1), []float64{3 * math.Sqrt(1.0/3+2), 3 * math.Sqrt(0.5)}, 1e-12)
}

func TestIdentifiability(t *testing.T) {
	for _, c := range []struct {
		name         string
		jacobian     []float64
		dataNorm     float64
		identifiable bool
	}{
		{name: "equal effects", jacobian: []float64{1, 1, 2, 2}},
		{name: "no effects", jacobian: []float64{0, 0, 0, 0}},
		{name: "small beside the other", jacobian: []float64{1000, 0, 0, 0.002}, identifiable: true},
		{name: "negligible beside the other", jacobian: []float64{1000, 0, 0, 0.0005}},
		{name: "small beside the data", jacobian: []float64{1, 0, 0, 1}, dataNorm: 5e5, identifiable: true},
		{name: "negligible beside the data", jacobian: []float64{1, 0, 0, 1}, dataNorm: 2e6},
	} {
		if got := standardErrors(mat.NewDense(2, 2, c.jacobian), 1, c.dataNorm); (got != nil) != c.identifiable {
			t.Errorf("%s: the errors are %v", c.name, got)
		}
	}
}

func TestAnInterruptedSearchHasNoResult(t *testing.T) {
	f := request{keys: decay, data: decayData, free: "gamma", starts: 2}.problem(t)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	f.Progress = func(_ string, done, _ float64) {
		if done == 1 {
			interrupt()
		}
	}
	if r, err := f.Solve(ctx); r != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v and %v", r, err)
	}
}

var errDeviceLost = errors.New("the device is lost")

// A lostDevice is a back end that can make no single run.
type lostDevice struct{ engine.Backend }

func (lostDevice) NewRun(*plan.Plan, ensemble.Schema) (engine.Run, error) { return nil, errDeviceLost }

func TestAFailureOfTheBackEndIsReported(t *testing.T) {
	f := request{keys: "mixed population=9 beta=1", data: decayData, free: "gamma"}.problem(t)
	f.Backend = lostDevice{f.Backend}
	if _, err := f.Solve(t.Context()); !errors.Is(err, errDeviceLost) || !strings.Contains(err.Error(), "cannot be solved from any start") {
		t.Errorf("in the search, got %v", err)
	}
	f = request{keys: decay, data: decayData, free: "gamma"}.problem(t)
	f.Backend = lostDevice{f.Backend}
	if _, err := f.Solve(t.Context()); !errors.Is(err, errDeviceLost) {
		t.Errorf("in the fitted run, got %v", err)
	}
}
