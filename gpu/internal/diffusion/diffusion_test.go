//go:build cgo

package diffusion_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/gpu/internal/gputest"
	"github.com/epigpu/epigpu/internal/format/statefile"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

func TestOtherDrivers(t *testing.T) { gputest.OnOtherDrivers(t) }

func TestPortableDiffusion(t *testing.T) {
	backend, _ := gputest.Open(t)
	agreeWithReference(t, backend)
}

func TestPortableSlabsAndBands(t *testing.T) {
	testkit.Slow(t)
	backend, d := gputest.Open(t)
	d.MaxTexture, d.ForcedWork = 6, 1
	agreeWithReference(t, backend)
}

// Shares this small are dropped within a few steps, which is no fault of the GPU.
func TestSharesThatVanishAddUp(t *testing.T) {
	backend, _ := gputest.Open(t)
	shares := field.New(field.Shape{Width: 16, Height: 16, Layers: 3})
	shares.Row(1, 8)[8] = 100 * field.MinShare
	path := filepath.Join(t.TempDir(), "tiny.npy")
	var saved bytes.Buffer
	testkit.OK(t, statefile.WriteField(&saved, path, shares, nil, nil))
	testkit.OK(t, os.WriteFile(path, saved.Bytes(), 0o600))
	testkit.Agree(t, testkit.Plan(t, "diffusion beta=1 gamma=.1 diffusion=S=1,I=1 time=20", "load="+path), backend, cpu.Reference())
}

func agreeWithReference(t *testing.T, backend model.Backend) {
	for _, p := range testkit.DiffusionPlans(t) {
		testkit.Agree(t, p, backend, cpu.Reference())
		// Agree compares the cells. These numbers come from the kernel's sums.
		got := testkit.Result(t, backend, p)
		want := testkit.Result(t, cpu.Reference(), p)
		testkit.Near(t, "the final size", got.Outcomes["final_size"].Mean, want.Outcomes["final_size"].Mean, 1e-3)
		testkit.Near(t, "the final I", got.Final["I"], want.Final["I"], 1e-3)
	}
}
