package public_test

import (
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
	"github.com/epigpu/epigpu/model"
)

func TestPaintsActAtOnceBesideThoseThatAreScheduled(t *testing.T) {
	backend := cpu.New(cpu.Options{})
	simulation, err := backend.Open(&model.Scenario{
		Model: "lattice", Width: 6, Height: 1, Boundary: model.Closed, Sources: []string{"0,0"},
		Parameters: map[string]float64{"beta": 1, "gamma": 0},
		Paints:     []model.Paint{{Time: 3, Compartment: "I", At: []string{"5,0"}}},
	})
	plantest.OK(t, err)
	defer func() { plantest.OK(t, simulation.Close()) }()
	check := func(when string, want ...uint8) {
		t.Helper()
		state, err := simulation.State()
		plantest.OK(t, err)
		plantest.Equal(t, when, state.Cells, want)
	}

	plantest.OK(t, simulation.Advance(t.Context(), 1))
	wall := model.Paint{Time: 99, Compartment: "R", At: []string{"2,0", "3,0"}}
	plantest.Fails(t, "a paint off the lattice", simulation.Paint(wall, model.Paint{Compartment: "R", At: []string{"6,0"}}), "6,0")
	check("after a refusal", 1, 1, 0, 0, 0, 0)
	plantest.OK(t, simulation.Paint(wall))
	check("after the paint", 1, 1, 2, 2, 0, 0)
	plantest.OK(t, simulation.Advance(t.Context(), 3))
	check("after the scheduled one", 1, 1, 2, 2, 1, 1)

	replayed, err := backend.Run(t.Context(), simulation.Scenario())
	plantest.OK(t, err)
	digest, err := simulation.Digest()
	plantest.OK(t, err)
	plantest.Equal(t, "the digest of the replay", replayed.Digest, digest)
}

func TestAPopulationWithNoPlacesTakesNoPaint(t *testing.T) {
	simulation, err := cpu.Reference().Open(&model.Scenario{Model: "mixed", Population: 9, Parameters: map[string]float64{"beta": 1, "gamma": 1}})
	plantest.OK(t, err)
	plantest.Fails(t, "a paint", simulation.Paint(model.Paint{Compartment: "R", At: []string{"0"}}), "no cells or nodes")
	plantest.OK(t, simulation.Close())
}
