//go:build cgo

// Package gputest has what the tests of the GPU's engines share.
//
// A test whose name starts with TestPortable runs on all three of Mesa's software drivers. One of those is an
// interpreter, so such a test must be small.
package gputest

import (
	"iter"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/gpu"
	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

// driverVariable names the environment variable that has a word which the device's name must contain.
const driverVariable = "EPIGPU_TEST_DRIVER"

// Open returns the gpu back end for the length of a test, and its device. With no device the test is skipped, or in
// CI fails.
func Open(t *testing.T) (model.Backend, *device.Device) {
	t.Helper()
	driver := os.Getenv(driverVariable)
	backend, err := gpu.New(gpu.Options{})
	if err != nil || !strings.Contains(backend.Device(), driver) {
		testkit.Lack(t, "an OpenGL 4.3 driver "+driver)
	}
	t.Cleanup(func() { testkit.OK(t, backend.Close()) })
	owner := public.Of(backend).(interface{ Opened() *device.Device })
	return backend, owner.Opened()
}

// Cases yields some cases with their indices. Under -short it yields only those whose indices are given, because
// every case has shaders of its own, and a driver takes up to seconds to compile one that it has not cached.
func Cases[Case any](all []Case, short ...int) iter.Seq2[int, Case] {
	return func(yield func(int, Case) bool) {
		for i, c := range all {
			if testing.Short() && !slices.Contains(short, i) {
				continue
			}
			if !yield(i, c) {
				return
			}
		}
	}
}

// AlwaysSparse makes a run step only active tiles, however many those are. Its lists take several dispatches.
var AlwaysSparse = &device.Tiling{MaxShare: 1, TilesPerDispatch: 7}

// AgreeOverTiles holds a plan to the reference, on a back end and its device that step nothing but active tiles.
func AgreeOverTiles(t *testing.T, p *plan.Plan, backend model.Backend, d *device.Device) {
	t.Helper()
	d.ForcedTiling = AlwaysSparse
	d.DenseSteps = 0
	d.TileSteps = 0
	testkit.Agree(t, p, backend, cpu.Reference())
	if d.DenseSteps != 0 || d.TileSteps == 0 {
		t.Errorf("%s took %d dense steps, and %d of tiles", p.Title(), d.DenseSteps, d.TileSteps)
	}
}

// OnOtherDrivers runs the package's portable tests on zink and on softpipe. A process has one driver, so each takes
// another process.
func OnOtherDrivers(t *testing.T) {
	testkit.Slow(t)
	for _, driver := range []string{"zink", "softpipe"} {
		t.Run(driver, func(t *testing.T) {
			t.Parallel()
			again := exec.Command(os.Args[0], "-test.run=^TestPortable", "-test.v")
			again.Env = slices.Concat(os.Environ(), testkit.Drivers[driver], []string{driverVariable + "=" + driver})
			output, err := again.CombinedOutput()
			printed := string(output)
			if err != nil {
				t.Fatalf("%v\n%s", err, printed)
			}
			if strings.Contains(printed, "--- SKIP") || !strings.Contains(printed, "--- PASS") {
				testkit.Lack(t, driver)
			}
		})
	}
}
