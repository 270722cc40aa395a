package mixed_test

import (
	"math"
	"testing"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
	"github.com/epigpu/epigpu/model"
)

func describe(t *testing.T, extinct, runs int64, confidence float64) *model.Result {
	t.Helper()
	p := plantest.Plan(t, "mixed population=100 beta=.8 gamma=.2 init=I=1,R=49")
	r := &model.Result{Confidence: confidence}
	p.Rule.Describe(p, &ensemble.Totals{Runs: runs, StillGoing: runs - extinct}, r)
	return r
}

func TestTheIntervalOfExtinctionIsWilsons(t *testing.T) {
	// Its ends are the probabilities from which the observed share is z standard errors away.
	for confidence, z := range map[float64]float64{0.95: 1.959964, 0.9: 1.644854} {
		extinction := describe(t, 12, 40, confidence).Extinction
		plantest.Equal(t, "the share", extinction.Share, 0.3)
		var scores []float64
		for _, end := range extinction.CI {
			scores = append(scores, (0.3-end)/math.Sqrt(end*(1-end)/40))
		}
		plantest.AllNear(t, "the scores of the ends", scores, []float64{z, -z}, 1e-6)

		// With no extinction at all, the upper end is z^2 / (n + z^2).
		plantest.AllNear(t, "the interval for none", describe(t, 0, 20, confidence).Extinction.CI[:], []float64{0, z * z / (20 + z*z)}, 1e-6)
	}
}

func TestTheThreshold(t *testing.T) {
	r := describe(t, 1, 1, 0.95)
	plantest.AllNear(t, "R0, herd immunity, and R with half susceptible", []float64{*r.R0, *r.HerdImmunity, *r.RStart}, []float64{4, 0.75, 2}, 1e-12)
}

func TestOnlyASingleRunIsWatchedAsItGoes(t *testing.T) {
	for runs, asEnsemble := range map[string]bool{"1": false, "2": true} {
		plantest.Equal(t, runs, plantest.Plan(t, "mixed population=100 beta=.8 gamma=.2 runs="+runs).WatchedAsEnsemble, asEnsemble)
	}
}
