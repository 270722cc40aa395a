//go:build cgo

package gpu

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

// openTest returns the first device, whose name must hold the word in EPIGPU_TEST_DRIVER.
func openTest(t *testing.T) (model.Backend, *backend) {
	t.Helper()
	opened, err := New(Options{})
	if driver := os.Getenv("EPIGPU_TEST_DRIVER"); err != nil || !strings.Contains(opened.Device(), driver) {
		testkit.Lack(t, "an OpenGL 4.3 driver "+driver)
	}
	t.Cleanup(func() { testkit.OK(t, opened.Close()) })
	return opened, public.Of(opened).(*backend)
}

// The tests named TestPortable run on all three of Mesa's drivers, so they must be small.

func TestPortableGenerator(t *testing.T) {
	_, b := openTest(t)
	testkit.OK(t, b.CheckGenerator())
}

func TestPortableLattices(t *testing.T) {
	opened, b := openTest(t)
	// Among these are the shapes that only hardware would choose.
	shapes := []*shape{nil, {words: 1, rows: 4, stages: 4}, {words: 2, rows: 7, stages: 3}, nil, {words: 1, rows: 1, stages: 1}}
	for i, p := range testkit.LatticeCases(t) {
		b.forced = shapes[i%len(shapes)]
		testkit.Agree(t, p, opened, cpu.Reference())
	}
}

func TestPortableSlabs(t *testing.T) {
	opened, b := openTest(t)
	b.device.MaxTexture = 4 * planes.Halo
	for _, keys := range []string{
		"gh size=70x65 soup=true steps=19", "gh size=33x150 soup=true steps=40 every=20 boundary=closed neighborhood=moore immune-steps=30",
		"lattice size=40x75 init=I=5% steps=6 " + testkit.SIRS, "reedfrost population=6000 p=.0005 init=I=9 individuals=true",
	} {
		testkit.Agree(t, testkit.Plan(t, keys), opened, cpu.Reference())
	}
}

func TestCountsPass32Bits(t *testing.T) {
	c := &grid{slabs: make([]*pingPong, 3)}
	if got := c.overSlabs([]uint32{1, 1 << 31, 2, 1 << 31, 3, 5}, 1); got != 1<<32+5 {
		t.Errorf("the sum is %d", got)
	}
	if layout := planes.LayoutFor(65536, 65536, 2).Texture(planes.MaxTextureSide); layout.Rows()*layout.Width >= 1<<32 {
		t.Errorf("a slab of %+v has too many cells to count", layout)
	}
}

func TestOtherDrivers(t *testing.T) {
	testkit.Slow(t)
	for _, driver := range []string{"zink", "softpipe"} {
		t.Run(driver, func(t *testing.T) {
			t.Parallel()
			// A process has one driver, so the tests run again in another.
			again := exec.Command(os.Args[0], "-test.run=^TestPortable", "-test.v")
			again.Env = append(append(os.Environ(), testkit.Drivers[driver]...), "EPIGPU_TEST_DRIVER="+driver)
			printed, err := again.CombinedOutput()
			switch {
			case err != nil:
				t.Fatalf("%v\n%s", err, printed)
			case strings.Contains(string(printed), "--- SKIP") || !strings.Contains(string(printed), "--- PASS"):
				testkit.Lack(t, driver)
			}
		})
	}
}

func TestLargeLattices(t *testing.T) {
	opened, b := openTest(t)
	for _, keys := range []string{
		"gh size=5x40000 soup=true steps=20",                       // in slabs, being taller than a texture
		"gh size=262144x3 soup=true steps=9 infectious-steps=90",   // as wide as one
		"gh size=9000x8000 soup=true steps=9",                      // several dispatches a pass
		"lattice size=3x20000 init=I=5% steps=5 " + testkit.SEQIJR, // the longest loops of an invocation
		"lattice size=2000x1500 init=I=1% steps=10 " + testkit.SIRS,
	} {
		testkit.Agree(t, testkit.Plan(t, keys), opened, cpu.New(cpu.Options{}))
	}
	b.forced = &shape{words: 3, rows: maxStripRows, stages: planes.Halo}
	testkit.Agree(t, testkit.Plan(t, "gh size=96x600 init=I=100% stage=1 steps=9"), opened, cpu.Reference())
	testkit.Agree(t, testkit.Plan(t, "gh size=1x600 soup=true steps=9 immune-steps=200"), opened, cpu.Reference())
}

func TestShadersPassTheValidator(t *testing.T) {
	testkit.Tools(t, "glslangValidator")
	validate := func(path string) {
		if printed, err := exec.Command("glslangValidator", "-l", path).CombinedOutput(); err != nil {
			t.Errorf("%s", printed)
		}
	}
	files, _ := filepath.Glob("../shaders/*.[cfv][ore]*")
	if len(files) < 6 {
		t.Fatalf("found only %v", files)
	}
	for _, file := range files {
		validate(file)
	}
	// And as the driver gets them.
	opened, b := openTest(t)
	for _, p := range testkit.LatticeCases(t)[:8] {
		testkit.Run(t, opened, p)
	}
	for source := range b.programs {
		validate(testkit.File(t, "specialized.comp", source))
	}
}

func TestPortableReedFrost(t *testing.T) {
	opened, _ := openTest(t)
	for _, p := range testkit.ReedFrostCases(t) {
		testkit.Agree(t, p, opened, cpu.Reference())
	}
}

func TestLargeReedFrost(t *testing.T) {
	testkit.Slow(t)
	opened, _ := openTest(t)
	for _, keys := range []string{
		"population=500 p=0.0045 runs=600000", "population=2e9 p=5.1e-10 runs=3000", "population=3e6 p=1e-6 init=I=10 individuals=true",
	} {
		testkit.Agree(t, testkit.Plan(t, "reedfrost "+keys), opened, cpu.New(cpu.Options{}))
	}
}

func TestPortableNetworks(t *testing.T) {
	opened, _ := openTest(t)
	for _, p := range testkit.NetworkCases(t) {
		testkit.Agree(t, p, opened, cpu.Reference())
	}
}

// llvmpipe would end a loop over this hub's neighbors silently.
func TestStarWith200000Leaves(t *testing.T) {
	opened, _ := openTest(t)
	star := "graph=" + testkit.Star(t, 200_000)
	for _, keys := range []string{"network beta=1 gamma=1 source=200000", "network beta=1e-5 gamma=.5 init=I=40% steps=3 runs=4 quarantine=traced", "gh source=199999 steps=4"} {
		testkit.Agree(t, testkit.Plan(t, keys, star), opened, cpu.New(cpu.Options{}), cpu.Reference())
	}
	r := testkit.Result(t, opened, testkit.Plan(t, "network beta=1 gamma=1 source=200000", star))
	if r.Final["R"] != 200_001 || r.Outcomes["peak"].Mean != 199_999 {
		t.Errorf("the last leaf should infect all, by way of the hub: %+v", r)
	}
}

func TestGraphLargerThanAStorageBlock(t *testing.T) {
	opened, b := openTest(t)
	p := testkit.Plan(t, "network graph=complete:n=5900 beta=.0004 gamma=.5 init=I=10% steps=2 runs=2")
	if b.device.Software && 4*len(p.Graph.Neighbors) <= b.device.MaxStorageBlock {
		t.Fatalf("the graph fits a block of %d bytes", b.device.MaxStorageBlock)
	}
	testkit.Agree(t, p, opened, cpu.New(cpu.Options{}))
}

func TestPortableDiffusion(t *testing.T) {
	opened, _ := openTest(t)
	for _, p := range testkit.DiffusionCases(t) {
		testkit.Agree(t, p, opened, cpu.Reference())
		got := testkit.Result(t, opened, p)
		want := testkit.Result(t, cpu.Reference(), p)
		testkit.Near(t, "the final size", got.Outcomes["final_size"].Mean, want.Outcomes["final_size"].Mean, 1e-3)
		testkit.Near(t, "the final I", got.Final["I"], want.Final["I"], 1e-3)
	}
}

func TestTimingShapesChangesNoBit(t *testing.T) {
	opened, b := openTest(t)
	b.device.Software = false // so that the candidates of hardware are tried
	for _, keys := range []string{"gh size=1500 soup=true steps=960", "lattice size=1024 init=I=1% beta=.1 gamma=.9"} {
		testkit.Agree(t, testkit.Plan(t, keys), opened, cpu.New(cpu.Options{}))
	}
	if len(b.timed) != 2 {
		t.Errorf("shapes were timed only for %v", b.timed)
	}
}

func TestRunsOnGraphsGoOnWithAnyBackEnd(t *testing.T) {
	opened, _ := openTest(t)
	for _, keys := range []string{
		"network graph=ws:n=300,k=4,p=.1 init=I=6 steps=25 quarantine=leaky quarantine-factor=.7 quarantine-steps=5 quarantine-delay=2 " + testkit.SIRS,
		"network graph=ba:n=300,m=2 init=I=6 beta=.6 gamma=.3 quarantine=partial quarantine-factor=.5 quarantine-steps=inf quarantine-renew=true",
		"gh graph=regular:n=100,k=3 stage=4 steps=30",
	} {
		testkit.Relay(t, testkit.Plan(t, keys), opened, cpu.New(cpu.Options{}), cpu.Reference())
	}
}
