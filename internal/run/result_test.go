package run_test

import (
	"math"
	"testing"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
	"github.com/epigpu/epigpu/model"
)

// These are from a table of Student's distribution with 4 degrees of freedom, for intervals of 95% and 90%.
const student95, student90 = 2.776445, 2.131847

func TestOutcomesOfFiveRuns(t *testing.T) {
	// The durations 1 to 5 have the mean 3 and the variance 2.5, and the final sizes are ten times those. In continuous
	// time a duration is counted in billionths, and a quantile of it is good to one part in 4096.
	for _, words := range []string{onLattice, wellMixed} {
		r := whole(t, words+"runs=5").Result()
		for name, scale := range map[string]float64{plan.Duration: 1, plan.FinalSize: 10} {
			o := r.Outcomes[name]
			margin := student95 * math.Sqrt(2.5/5)
			got := []float64{o.Mean / scale, o.SD / scale, o.CI[0] / scale, o.CI[1] / scale}
			plantest.AllNear(t, name, got, []float64{3, math.Sqrt(2.5), 3 - margin, 3 + margin}, 1e-6)
			for key, want := range map[string]float64{"0.025": 1, "0.05": 1, "0.25": 2, "0.5": 3, "0.75": 4, "0.95": 5, "0.975": 5} {
				plantest.Near(t, name+" at "+key, o.Quantiles[key]/scale, want, want/4096)
			}
		}
		plantest.Equal(t, "the final counts", r.Final, map[string]float64{"S": 70, "I": 0, "R": 30})
		plantest.Equal(t, "the time", r.Time, 5)
		plantest.Equal(t, "partial", r.Partial, false)
	}
}

func TestAResultSaysHowItWasMade(t *testing.T) {
	s := whole(t, wellMixed+"runs=5 seed=77 confidence=.9 time=3")
	r := s.Result()
	plantest.Equal(t, "the names", []string{r.Model, r.Backend, r.Device}, []string{"mixed", "fake", "a script"})
	plantest.Equal(t, "the seed and the runs", []int64{r.Seed, int64(r.Runs)}, []int64{77, 5})
	plantest.Equal(t, "the share of runs longer than 3", r.StillGoing, 0.4)
	plantest.Near(t, "the top of the interval", r.Outcomes[plan.Peak].CI[1], 30+student90*math.Sqrt(250.0/5), 1e-5)
	plantest.Near(t, "R0, which the model adds", *r.R0, 4, 1e-12)
	plantest.Equal(t, "the comparison", r.Against, nil)
}

func TestOutbreaksAreSplitAtTheThreshold(t *testing.T) {
	plantest.Equal(t, "the outbreaks", *whole(t, onLattice+"runs=5 major=40").Result().Outbreaks, model.Outbreaks{
		Threshold: 40,
		Minor:     model.Outbreak{Share: 0.6, MeanSize: 20},
		Major:     model.Outbreak{Share: 0.4, MeanSize: 45},
	})
	plantest.Equal(t, "those of a model with no final size", whole(t, "gh size=10x10 steps=2").Result().Outbreaks, nil)
}

func TestQuantilesOfTimesFallOnTimeSteps(t *testing.T) {
	const cities = "metapop graph=complete:n=2 population=100 beta=.1 gamma=.1 every=1 runs=5 "
	r := whole(t, cities+"dt=.25").Result()
	plantest.Equal(t, "the median duration", r.Outcomes[plan.Duration].Quantiles["0.5"], 3)

	// The script's runs end between these steps. A count is never rounded, and no time is past the longest run.
	r = whole(t, cities+"dt=2.8").Result()
	plantest.Equal(t, "the median duration", r.Outcomes[plan.Duration].Quantiles["0.5"], 2.8)
	plantest.Equal(t, "the longest duration", r.Outcomes[plan.Duration].Quantiles["0.975"], 5)
	plantest.Equal(t, "the median peak", r.Outcomes[plan.Peak].Quantiles["0.5"], 30)
}

func TestADeterministicRunHasNoSpread(t *testing.T) {
	s := newSession(t, "ode population=100 beta=.8 gamma=.2 every=2 time=3")
	s.Totals.Add(&ensemble.Record{End: plan.ToFixed(3), Solution: &ensemble.Solution{
		Final:    []float64{80, 12.5, 7.5, 20},
		Outcomes: []float64{20, 12.5, 3, 3},
		Samples:  []float64{99, 1, 0, 1, 90, 8, 2, 10, 80, 12.5, 7.5, 20},
	}})
	r := s.Result()
	plantest.Equal(t, "the final counts", r.Final, map[string]float64{"S": 80, "I": 12.5, "R": 7.5})
	peak := r.Outcomes[plan.Peak]
	plantest.Equal(t, "the peak", []float64{peak.Mean, peak.SD, peak.CI[0], peak.CI[1], peak.Quantiles["0.05"]}, []float64{12.5, 0, 12.5, 12.5, 12.5})

	series := s.Series()
	plantest.Equal(t, "the times", series.Times, []float64{0, 2, 3})
	plantest.Equal(t, "the infectious", series.Columns[1], run.Column{Name: "I", Mean: []float64{1, 8, 12.5}})
}

func TestTheSeriesOfOneRunIsItsCounts(t *testing.T) {
	series := whole(t, onLattice).Series()
	plantest.Equal(t, "the series", *series, run.Series{Times: []float64{0, 1}, Levels: run.UsualLevels, Columns: []run.Column{
		{Name: "S", Mean: []float64{90, 90}},
		{Name: "I", Mean: []float64{10, 0}},
		{Name: "R", Mean: []float64{0, 10}},
		{Name: "cases", Mean: []float64{10, 10}},
	}})
}

func TestRunsThatHaveEndedCountWithTheirLastSample(t *testing.T) {
	series := whole(t, wellMixed+"runs=5 confidence=.9").Series()
	plantest.Equal(t, "the times", series.Times, []float64{0, 1, 2, 3, 4, 5})
	recovered := series.Columns[2]
	plantest.Equal(t, "the means", recovered.Mean, []float64{0, 2, 6, 12, 20, 30})
	// At time 2 the runs have 10, 20, 0, 0 and 0, whose variance is (500 - 5 * 36) / 4.
	plantest.Near(t, "the SD", recovered.SD[2], math.Sqrt(80), 1e-12)
	plantest.Near(t, "the margin", recovered.Margin[2], student90*math.Sqrt(80.0/5), 1e-5)
	plantest.Equal(t, "the medians", recovered.Quantiles[3], []float64{0, 0, 0, 10, 20, 30})
	plantest.Equal(t, "the paths", recovered.Paths[:3], [][]float64{{0, 10}, {0, 0, 20}, {0, 0, 0, 30}})
}
