package diffusion_test

import (
	"bytes"
	"testing"

	"github.com/epigpu/epigpu/internal/format/statefile"
	"github.com/epigpu/epigpu/internal/models/diffusion"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

func TestTheDefaultStepIsStableAccurateAndRound(t *testing.T) {
	for keys, want := range map[string]float64{
		"beta=.01 gamma=.01 diffusion=I=.01":          1,
		"beta=.4 gamma=.1 diffusion=I=.01":            0.1,  // A twentieth of 1/beta is 0.125.
		"beta=.1 gamma=.9 diffusion=I=.01":            0.05, // That of 1/gamma is 0.056.
		"beta=.01 gamma=.01 diffusion=I=1":            0.2,  // Stability needs 1/4.01.
		"beta=.01 gamma=.01 diffusion=I=1.25":         0.1,  // It needs 1/5.01.
		"beta=.01 gamma=.01 diffusion=I=1 spacing=.1": 0.002,
	} {
		plantest.Near(t, keys, plantest.Plan(t, "diffusion size=4x4 "+keys).Scenario.Dt, want, 1e-15)
	}
}

func TestTheCoefficientsAreForOneStep(t *testing.T) {
	p := plantest.Plan(t, "diffusion size=4x4 beta=1 gamma=.5 diffusion=S=1,I=2 spacing=2 dt=.25")
	plantest.Equal(t, "D dt / h^2", diffusion.Of(p).DiffusionNumbers, []float32{1.0 / 16, 1.0 / 8, 0})
	recovery := p.Disease.Terms(&p.Disease.Phases[0])[1]
	plantest.Equal(t, "gamma dt", diffusion.PerStep(p, recovery), 0.125)
}

func TestAnUnstableStepIsRefused(t *testing.T) {
	const keys = "diffusion size=4x4 beta=1 gamma=1 "
	// The limit is 1 / (gamma + 4 D).
	p := plantest.Plan(t, keys+"diffusion=I=.75 dt=.25")
	_, err := p.WithChange(3, "gamma", 2)
	plantest.Fails(t, "a later rate", err, "it can be at most 0.2")
	plantest.Refused(t, keys, map[string]string{
		"diffusion=I=.75 dt=.26": "--dt: a step of 0.26 is not stable with these values; it can be at most 0.25",
		"":                       "missing: say who moves",
		"diffusion=E=1":          `there is no compartment "E"`,
	})
}

func TestSharesAreLoadedWithTheirSize(t *testing.T) {
	shares := field.New(field.Shape{Width: 2, Height: 1, Layers: 3})
	copy(shares.Shares, []float32{0.5, 1, 0.25, 0, 0.25, 0})
	var file bytes.Buffer
	plantest.OK(t, statefile.WriteField(&file, "shares.npy", shares, nil, nil))
	keys := "diffusion beta=1 gamma=1 diffusion=I=1 load=" + plantest.File(t, "shares.npy", file.String())

	r, _, _ := start(t, plantest.Plan(t, keys))
	plantest.Equal(t, "the counts", r.Counts(), []float64{1.5, 0.25, 0.25})
	plantest.Refused(t, keys, map[string]string{
		"size=3x1":   "it holds 2x1 cells, but the size is given as 3x1",
		"source=0,0": "--load",
	})
}
