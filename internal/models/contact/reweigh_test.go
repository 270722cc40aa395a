package contact_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/epigpu/epigpu/internal/models/contact"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
	"github.com/epigpu/epigpu/model"
	"github.com/epigpu/epigpu/model/network"
)

func reweighed(t *testing.T, kind string, mean float64) []float64 {
	t.Helper()
	// This is a triangle with a tail, in which the edge 0-1 is listed twice.
	g := &network.Graph{Nodes: 4, From: []int32{0, 1, 0, 0, 1}, To: []int32{1, 0, 2, 3, 2}, Weights: []float64{1, 2, 4, 5, 8}}
	_, err := contact.Reweigh(g, &model.Scenario{Weights: kind, MeanWeight: mean, Seed: new(int64(1))})
	plantest.OK(t, err)
	return g.Simple().EdgeWeights()
}

func TestReweighing(t *testing.T) {
	plantest.AllNear(t, "its own", reweighed(t, "", 10), []float64{6, 8, 10, 16}, 1e-12)
	plantest.AllNear(t, "constant", reweighed(t, "constant", 0), []float64{1, 1, 1, 1}, 0)
	sum := 2*math.Sqrt(6) + math.Sqrt(3) + 2
	plantest.AllNear(t, "by degree", reweighed(t, "degree", sum/4), []float64{math.Sqrt(6), math.Sqrt(6), math.Sqrt(3), 2}, 1e-12)
	shuffled := reweighed(t, "shuffled", 0)
	if slices.IsSorted(shuffled) || !slices.Equal(slices.Sorted(slices.Values(shuffled)), []float64{3, 4, 5, 8}) {
		t.Errorf("the shuffled weights are %v", shuffled)
	}

	g, err := network.Open("complete:n=200", network.Options{})
	plantest.OK(t, err)
	_, err = contact.Reweigh(g, &model.Scenario{Weights: "exponential", MeanWeight: 3, Seed: new(int64(1))})
	plantest.OK(t, err)
	mean, sd := stat.MeanStdDev(g.Weights, nil)
	plantest.AllNear(t, "the exponential's mean and SD", []float64{mean, sd}, []float64{3, 3}, 0.1)
}
