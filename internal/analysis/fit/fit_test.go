package fit

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/format/input"
	"github.com/epigpu/epigpu/internal/format/observed"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

// With no transmission, the equations of sir give I(t) = I(0) exp(-gamma t).
const (
	decay     = "ode population=1000 beta=0 init=I=800"
	decayData = "t,I\n1,615\n2,430\n3,340\n4,235\n5,190\n6,128\n"
)

var decayCounts = []float64{615, 430, 340, 235, 190, 128}

// SciPy 1.10.1 fits that curve to those data with these values. They are from scipy.optimize.least_squares on
// p[1]*exp(-p[0]*t) - y, with jac='cs' and all tolerances 1e-15.
const (
	decayGamma   = 0.3064183243
	decayStart   = 825.67365923
	decaySquares = 668.26179039
)

// With no recovery, they give the logistic curve. All the cases so far are then still in I.
const growth = "ode population=1000 gamma=0 init=I=10"

func logistic(beta, time float64) float64 { return 1000 / (1 + 99*math.Exp(-beta*time)) }

// A request is a fit as a command line would give it. Free and observe are lists with commas.
type request struct {
	keys, data, free, observe string
	selection                 observed.Selection
	starts                    int
}

func list(names string) []string {
	if names == "" {
		return nil
	}
	return strings.Split(names, ",")
}

func (r request) tryProblem(t *testing.T) (*Problem, error) {
	t.Helper()
	data, err := observed.ReadCases(input.Path(testkit.File(t, "cases.csv", r.data)), observed.Options{}, r.selection)
	testkit.OK(t, err)
	options := Options{Free: list(r.free), Observe: list(r.observe), Starts: max(r.starts, 1)}
	f, err := New(models.NewPlanner(), plantest.Keys(t, r.keys), data, options)
	if err != nil {
		return nil, err
	}
	f.Backend = public.Of(cpu.New(cpu.Options{Threads: 1}))
	f.ctx = t.Context()
	return f, nil
}

func (r request) problem(t *testing.T) *Problem {
	t.Helper()
	f, err := r.tryProblem(t)
	testkit.OK(t, err)
	return f
}

func (r request) solve(t *testing.T) *Result {
	t.Helper()
	result, err := r.problem(t).Solve(t.Context())
	testkit.OK(t, err)
	return result
}

var decayResult *Result

// fittedDecay returns the fit of gamma and I(0) to the decay data. The tests share it, since a search takes a while.
func fittedDecay(t *testing.T) *Result {
	t.Helper()
	if decayResult == nil {
		decayResult = request{keys: decay, data: decayData, free: "gamma,init.I"}.solve(t)
	}
	return decayResult
}

// tabulate writes a table with the values of a function at some times.
func tabulate(column string, value func(time float64) float64, times ...float64) string {
	var table strings.Builder
	fmt.Fprintf(&table, "t,%s\n", column)
	for _, time := range times {
		fmt.Fprintf(&table, "%v,%.9f\n", time, value(time))
	}
	return table.String()
}

// nearly checks a number to a relative tolerance.
func nearly(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	testkit.Near(t, what, got, want, tolerance*math.Abs(want))
}

func allNearly(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
	for i := range want {
		nearly(t, fmt.Sprintf("%s[%d]", what, i), got[i], want[i], tolerance)
	}
}

func TestExponentialDecayIsFittedAsSciPyFitsIt(t *testing.T) {
	r := fittedDecay(t)
	testkit.OK(t, r.Err())
	nearly(t, "gamma", r.Parameters["gamma"].Value, decayGamma, 1e-7)
	nearly(t, "I(0)", r.Parameters["init.I"].Value, decayStart, 1e-7)
	nearly(t, "the sum of squares", r.SumOfSquares, decaySquares, 1e-6)
	// The counts have the mean 323, and their squares about it add up to 160460.
	nearly(t, "R^2", r.R2, 1-decaySquares/160460, 1e-8)
	nearly(t, "I at the end of the fitted run", r.Final["I"], decayStart*math.Exp(-6*decayGamma), 1e-6)
	if !r.Converged || r.Points != 6 {
		t.Errorf("converged is %v over %d points", r.Converged, r.Points)
	}
}

func TestStandardErrorsAreThoseOfTheCovarianceMatrix(t *testing.T) {
	// The curve A exp(-gamma t) has the derivatives -t A exp(-gamma t) by gamma, and exp(-gamma t) by A.
	// They give JᵀJ = [a b; b d], whose inverse has the diagonal (d, a) / (a d - b²).
	var a, b, d float64
	for time := 1.0; time <= 6; time++ {
		byStart := math.Exp(-decayGamma * time)
		byGamma := -time * decayStart * byStart
		a += byGamma * byGamma
		b += byGamma * byStart
		d += byStart * byStart
	}
	variance := decaySquares / (6 - 2)
	want := map[string]float64{
		"gamma":  math.Sqrt(variance * d / (a*d - b*b)),
		"init.I": math.Sqrt(variance * a / (a*d - b*b)),
	}
	// Tables of Student's t with 4 degrees of freedom have these two-sided quantiles.
	quantiles := map[float64]float64{0.95: 2.776445, 0.9: 2.131847}
	atNinetyPercent := request{keys: decay + " confidence=0.9", data: decayData, free: "gamma,init.I"}.solve(t)
	for _, r := range []*Result{fittedDecay(t), atNinetyPercent} {
		quantile := quantiles[r.Confidence]
		for name, standardError := range want {
			estimate := r.Parameters[name]
			nearly(t, "the standard error of "+name, *estimate.SE, standardError, 1e-4)
			nearly(t, "the margin below "+name, estimate.Value-estimate.CI[0], quantile*standardError, 1e-4)
			nearly(t, "the margin above "+name, estimate.CI[1]-estimate.Value, quantile*standardError, 1e-4)
		}
	}
}

func TestEachQuantityRecoversTheRateOfLogisticGrowth(t *testing.T) {
	const beta = 0.9
	infected := func(time float64) float64 { return logistic(beta, time) }
	lastTwoDays := func(time float64) float64 { return infected(time) - infected(time-2) }
	susceptible := func(time float64) float64 { return 1000 - infected(time) }
	for observe, curve := range map[string]func(float64) float64{
		"I=n": infected, "cases=n": infected, "new_cases=n": lastTwoDays, "S+R=n": susceptible,
	} {
		r := request{keys: growth, data: tabulate("n", curve, 2, 4, 6, 8), free: "beta", observe: observe}.solve(t)
		testkit.OK(t, r.Err())
		nearly(t, "beta from "+observe, r.Parameters["beta"].Value, beta, 1e-7)
		testkit.Near(t, "the sum of squares of "+observe, r.SumOfSquares, 0, 1e-8)
	}
}

func TestAStochasticModelIsFittedByItsMean(t *testing.T) {
	// Each of 500 people is still infectious with probability exp(-gamma t). So 4 runs observe 2000 exponential
	// sojourn times, which give gamma to about 1/sqrt(2000), or 2.2%.
	mean := func(time float64) float64 { return 500 * math.Exp(-0.5*time) }
	data := tabulate("I", mean, 1, 2, 3, 4)
	r := request{keys: "mixed population=500 init=I=500 beta=0 runs=4 every=1 seed=1", data: data, free: "gamma"}.solve(t)
	testkit.OK(t, r.Err())
	nearly(t, "gamma", r.Parameters["gamma"].Value, 0.5, 4*0.022)
}

func TestParametersThatTheDataDoNotDetermineAreReported(t *testing.T) {
	// When nobody is susceptible, beta has no effect.
	r := request{keys: "ode population=800 init=I=800", data: decayData, free: "beta,gamma"}.solve(t)
	const want = "the fit did not converge: the data do not settle beta, gamma: a value has run to its limit, or other values fit as well"
	if r.Converged || fmt.Sprint(r.Err()) != want || r.Parameters["gamma"].SE != nil || r.Parameters["gamma"].CI != nil {
		t.Errorf("got %v and %+v", r.Err(), r.Parameters)
	}
}

func TestAFitWorseThanAFlatLineIsReported(t *testing.T) {
	// The data rise, and the curve can only fall. Their squares about their mean add up to 200.
	r := request{keys: decay, data: "t,I\n1,390\n2,400\n3,410\n", free: "gamma"}.solve(t)
	if r.Converged || !strings.HasPrefix(fmt.Sprint(r.Err()), "the fit is worse than a flat line") {
		t.Errorf("got %v", r.Err())
	}
	nearly(t, "R^2", r.R2, 1-r.SumOfSquares/200, 1e-12)
}

func TestConstantDataAreFittedIfTheModelComesWithinOnePercent(t *testing.T) {
	// Over three days, the curve falls by about gamma a day. Its best level then misses the data by sqrt(2/3) gamma.
	for gamma, accepted := range map[string]bool{"0.011": true, "0.014": false} {
		r := request{keys: decay + " gamma=" + gamma, data: "t,I\n1,500\n2,500\n3,500\n", free: "init.I"}.solve(t)
		if r.Converged != accepted || r.R2 != 0 {
			t.Errorf("with gamma %s, R^2 is %v and the problem is %q", gamma, r.R2, r.Problem)
		}
	}
}

func TestSumsOfSquaresLeaveOutASeriesOfOnePoint(t *testing.T) {
	f := request{keys: decay, data: "t,I,R\n1,410,300\n2,190,NA\n", free: "gamma"}.problem(t)
	r := &Result{problem: f}
	testkit.OK(t, r.runAt([]float64{math.Ln2})) // I is then 400 and 200
	sums := r.sumsOfSquares()
	nearly(t, "about the mean", sums.aboutMean, 2*110*110, 1e-12)
	nearly(t, "about zero", sums.aboutZero, 410*410+190*190, 1e-12)
	nearly(t, "about the model", sums.aboutModel, 10*10+10*10, 1e-6)
}

func TestDiagnosis(t *testing.T) {
	const flat = "the fit is worse than a flat line through the data: check --observe, --start, --init and --population"
	const moving = "the search was still moving at its limit of trials"
	for _, c := range []struct {
		converged bool
		sums      sumsOfSquares
		want      string
	}{
		{true, sumsOfSquares{aboutMean: 5, aboutModel: 5}, "<nil>"},
		{true, sumsOfSquares{}, "<nil>"},
		{true, sumsOfSquares{aboutMean: 5, aboutModel: 6}, flat},
		{false, sumsOfSquares{aboutMean: 5, aboutModel: 1}, "the fit did not converge: " + moving},
		{false, sumsOfSquares{aboutMean: 5, aboutModel: 6}, "the fit did not converge: " + moving + "; " + flat},
	} {
		r := &Result{}
		r.diagnose(true, c.converged, c.sums)
		if got := fmt.Sprint(r.Err()); got != c.want {
			t.Errorf("%+v gives %q", c, got)
		}
	}
}

// In steps of dt with linear exits, a share (1 - gamma dt)^(t/dt) is still infectious at time t. That equals
// exp(-rate t) for gamma = (1 - exp(-rate dt)) / dt. The default step is the longest 1/2^k with gamma dt <= 1/8.
func TestTheTimeStepIsShortenedToSuitTheFittedRates(t *testing.T) {
	const keys = "metapop graph=cities:n=2 init=I=50% beta=0 gamma=.05 every=1 seed=1"
	for _, c := range []struct {
		rate, step float64
		searches   int
		note       string
	}{
		{rate: 0.1, step: 1, searches: 1},
		{rate: 0.5, step: 1.0 / 4, searches: 2},
		// The searches end at gamma 0.99, 3.7 and 4.6, which call for the steps 1/8, 1/32 and 1/64.
		{rate: 5, step: 1.0 / 32, searches: 3, note: "the fitted rates call for a time step of 0.015625; --dt with --exits sets one"},
	} {
		infectious := func(time float64) float64 { return 6e6 * math.Exp(-c.rate*time) }
		f := request{keys: keys, data: tabulate("I", infectious, 1, 2), free: "gamma"}.problem(t)
		searches := 0
		f.Progress = func(string, float64, float64) { searches++ }
		r, err := f.Solve(t.Context())
		testkit.OK(t, err)
		if r.Scenario.Dt != c.step || searches != c.searches || strings.Join(r.Notes(), "") != c.note {
			t.Errorf("the rate %v takes %d searches, and ends with the step %v and the notes %q", c.rate, searches, r.Scenario.Dt, r.Notes())
		}
		nearly(t, "gamma", r.Parameters["gamma"].Value, -math.Expm1(-c.rate*c.step)/c.step, 0.01)
	}
}

func TestAGivenTimeStepIsKept(t *testing.T) {
	// With --dt the exits are exponential, so gamma is the rate itself.
	infectious := func(time float64) float64 { return 6e6 * math.Exp(-0.5*time) }
	keys := "metapop graph=cities:n=2 init=I=50% beta=0 dt=1 every=1 seed=1"
	r := request{keys: keys, data: tabulate("I", infectious, 1, 2), free: "gamma"}.solve(t)
	nearly(t, "the time step", r.Scenario.Dt, 1, 0)
	nearly(t, "gamma", r.Parameters["gamma"].Value, 0.5, 0.01)
}
