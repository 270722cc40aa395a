//go:build cgo

package grid_test

// These tests run the grid with the kernels of gh and lattice, and so are the tests of those packages too.

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/gputest"
	"github.com/epigpu/epigpu/gpu/internal/grid"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit"
)

func TestOtherDrivers(t *testing.T) { gputest.OnOtherDrivers(t) }

func TestPortableLattices(t *testing.T) {
	backend, d := gputest.Open(t)
	// Among these are the shapes that only hardware would choose. With nil, the grid chooses.
	shapes := []*device.Shape{
		nil,
		{Words: 1, Rows: 4, Stages: 4},
		{Words: 2, Rows: 7, Stages: 3},
		nil,
		{Words: 1, Rows: 1, Stages: 1},
	}
	const wideGH, paintedLattice = 6, 25
	for i, p := range gputest.Cases(testkit.LatticePlans(t), wideGH, paintedLattice) {
		d.ForcedShape = shapes[i%len(shapes)]
		testkit.Agree(t, p, backend, cpu.Reference())
	}
}

func TestPortableSlabs(t *testing.T) {
	backend, d := gputest.Open(t)
	d.MaxTexture = 4 * planes.Halo
	cases := []string{
		"gh size=70x65 soup=true steps=19",
		"gh size=33x150 soup=true steps=40 every=20 boundary=closed neighborhood=moore immune-steps=30",
		"lattice size=40x75 init=I=5% steps=6 " + testkit.SIRS,
		"reedfrost population=6000 p=.0005 init=I=9 individuals=true",
	}
	const lattice = 2
	for _, keys := range gputest.Cases(cases, lattice) {
		testkit.Agree(t, testkit.Plan(t, keys), backend, cpu.Reference())
	}
}

func TestLargeLattices(t *testing.T) {
	testkit.Slow(t)
	backend, _ := gputest.Open(t)
	for _, keys := range []string{
		"gh size=5x40000 soup=true steps=20",                       // It is taller than a texture, and so in slabs.
		"gh size=262144x3 soup=true steps=9 infectious-steps=90",   // It is as wide as a texture.
		"gh size=9000x8000 soup=true steps=9",                      // A pass takes several dispatches.
		"lattice size=3x20000 init=I=5% steps=5 " + testkit.SEQIJR, // An invocation has its longest loops.
		"lattice size=2000x1500 init=I=1% steps=10 " + testkit.SIRS,
	} {
		testkit.Agree(t, testkit.Plan(t, keys), backend, cpu.New(cpu.Options{}))
	}
}

// The largest strip has the highest counts in its 16 bits, and on a narrow lattice the longest loops.
func TestLargestStrips(t *testing.T) {
	testkit.Slow(t)
	backend, d := gputest.Open(t)
	d.ForcedShape = &device.Shape{Words: 3, Rows: grid.MaxStripRows, Stages: planes.Halo}
	for _, keys := range []string{
		"gh size=96x600 init=I=100% stage=1 steps=9",
		"gh size=1x600 soup=true steps=9 immune-steps=200",
	} {
		testkit.Agree(t, testkit.Plan(t, keys), backend, cpu.Reference())
	}
}

func TestTuningChangesNoBit(t *testing.T) {
	testkit.Slow(t)
	backend, d := gputest.Open(t)
	d.Software = false // The tuner then tries the candidates for hardware.
	for _, keys := range []string{"gh size=1500 soup=true steps=960", "lattice size=2048x1024 steps=130 init=I=1% beta=.1 gamma=.9"} {
		testkit.Agree(t, testkit.Plan(t, keys), backend, cpu.New(cpu.Options{}))
	}
	if len(d.TunedShapes) != 2 {
		t.Errorf("shapes were tuned only for %v", d.TunedShapes)
	}
}

func TestATunedShapeIsRemembered(t *testing.T) {
	testkit.Slow(t)
	file := filepath.Join(t.TempDir(), "shapes.json")
	p := testkit.Plan(t, "gh size=1024 soup=true steps=256")
	tunings := func() int {
		backend, d := gputest.Open(t)
		d.Software = false
		d.CacheFile = file
		testkit.Agree(t, p, backend, cpu.New(cpu.Options{}))
		return len(d.TunedShapes)
	}
	if first, second := tunings(), tunings(); first != 1 || second != 0 {
		t.Errorf("the first process tuned %d shapes, and the second %d", first, second)
	}
	// No shape is taken from the file but those that the tuner could have chosen.
	stored, err := os.ReadFile(file)
	testkit.OK(t, err)
	testkit.OK(t, os.WriteFile(file, regexp.MustCompile(`"rows": \d+`).ReplaceAll(stored, []byte(`"rows": 0`)), 0o600))
	if again := tunings(); again != 1 {
		t.Errorf("with a damaged file, %d shapes were tuned", again)
	}
}
