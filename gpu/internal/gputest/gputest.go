//go:build cgo

// Package gputest has what the tests of the GPU's engines share.
//
// A test whose name starts with TestPortable runs on all three of Mesa's software drivers, and through the branches for
// hardware. One of the drivers is an interpreter, so such a test must be small.
package gputest

import (
	"iter"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/gpu"
	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

// driverVariable names the environment variable that has a word which the device's name must contain.
const driverVariable = "EPIGPU_TEST_DRIVER"

// OpenUnproven returns the gpu back end for the length of a test, and its device. With no device the test is skipped, or in
// CI fails.
func OpenUnproven(t *testing.T) (model.Backend, *device.Device) {
	t.Helper()
	driver := os.Getenv(driverVariable)
	backend, err := gpu.New(gpu.Options{})
	if err != nil || !strings.Contains(backend.Device(), driver) {
		testkit.Lack(t, "an OpenGL 4.3 driver "+driver)
	}
	d := public.Of(backend).(interface{ Opened() *device.Device }).Opened()
	d.CacheFile = "" // No test depends on the shapes of another, or leaves its own to the user.
	t.Cleanup(func() { testkit.OK(t, backend.Close()) })
	return backend, d
}

// Open is OpenUnproven for a test of engines. It fails if one has had a program that has not given a known answer.
func Open(t *testing.T) (model.Backend, *device.Device) {
	t.Helper()
	backend, d := OpenUnproven(t)
	t.Cleanup(func() {
		if unproven := d.Unproven(); len(unproven) > 0 && !t.Failed() {
			t.Errorf("%d programs have given no known answer. The first starts:\n%.900s", len(unproven), unproven[0])
		}
	})
	return backend, d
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

// AgreeTogether makes the runs of some plans in one joint batch, and holds each plan's totals to the reference's, down to
// their stored form. With series, those have a time series.
func AgreeTogether(t *testing.T, backend model.Backend, series bool, plans ...*plan.Plan) {
	t.Helper()
	b := public.Of(backend)
	var sessions []*run.Session
	for _, p := range plans {
		schema, err := p.Schema(series, false)
		testkit.OK(t, err)
		sessions = append(sessions, run.New(p, schema))
	}
	if families := run.Families(b, sessions); len(families) != 1 || engine.FamilyOf(b, plans[0]) == "" {
		t.Fatalf("%s and the others are %d families", plans[0].Title(), len(families))
	}
	joint, err := run.Join(b, sessions)
	testkit.OK(t, err)
	defer joint.Close()
	// The second round starts within a word of runs.
	testkit.OK(t, joint.Advance(t.Context(), 3))
	testkit.OK(t, joint.Advance(t.Context(), ensemble.MaxRuns))
	for _, got := range sessions {
		want, err := run.Whole(t.Context(), public.Of(cpu.Reference()), got.Plan, series)
		testkit.OK(t, err)
		if !reflect.DeepEqual(got.Totals, want.Totals) {
			t.Errorf("%s has the digest %v and the outcomes %v, want %v and %v",
				got.Plan.Title(), got.Totals.Digest, got.Result().Outcomes, want.Totals.Digest, want.Result().Outcomes)
		}
	}
}

// Points returns the plans of some keys with each of some further ones. They share their graph.
func Points(t *testing.T, keys string, points ...string) (plans []*plan.Plan) {
	t.Helper()
	planner := models.NewPlanner()
	for _, point := range points {
		p, err := planner.Parse(keys + " " + point)
		testkit.OK(t, err)
		plans = append(plans, p)
	}
	return plans
}

// OnOtherDrivers runs the package's portable tests on zink, on softpipe, and on llvmpipe as it passes for hardware. A
// process has one driver, so each takes another process.
func OnOtherDrivers(t *testing.T) {
	testkit.Slow(t)
	for _, driver := range []string{"zink", "softpipe", testkit.Hardware} {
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
