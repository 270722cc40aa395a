//go:build cgo

package diffusion_test

import (
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/gpu/internal/gputest"
	"github.com/epigpu/epigpu/internal/testkit"
)

func TestOtherDrivers(t *testing.T) { gputest.OnOtherDrivers(t) }

func TestPortableDiffusion(t *testing.T) {
	backend, _ := gputest.Open(t)
	for _, p := range testkit.DiffusionPlans(t) {
		testkit.Agree(t, p, backend, cpu.Reference())
		// Agree compares the cells. These numbers come from the kernel's sums.
		got := testkit.Result(t, backend, p)
		want := testkit.Result(t, cpu.Reference(), p)
		testkit.Near(t, "the final size", got.Outcomes["final_size"].Mean, want.Outcomes["final_size"].Mean, 1e-3)
		testkit.Near(t, "the final I", got.Final["I"], want.Final["I"], 1e-3)
	}
}
