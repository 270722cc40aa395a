//go:build cgo

package gpu_test

import (
	"io/fs"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/gpu/internal/gputest"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/internal/testkit/standin"
	"github.com/epigpu/epigpu/model"
	"github.com/epigpu/epigpu/shaders"
)

// compilingVariable marks the process that compiles the kernels.
const compilingVariable = "EPIGPU_TEST_COMPILING"

// jobsToCompile returns the keys of jobs that between them have every kernel, each in its first choice of shape.
func jobsToCompile(t *testing.T) (jobs []string) {
	// A lattice is whole or by active tiles, with a width that is a multiple of 32 or not, or is one of a batch.
	lattices := []string{"size=4096", "size=4001", "size=4001 boundary=closed", "size=20001", "size=64 runs=1000", "size=500 runs=1000"}
	for _, neighborhood := range []string{" neighborhood=von-neumann ", " neighborhood=moore "} {
		for _, states := range []string{"infectious-steps=5 immune-steps=3", "infectious-steps=20 immune-steps=15", "infectious-steps=100 immune-steps=105"} {
			for _, size := range append(lattices, "size=4096 every=100", "size=4001 every=100") {
				jobs = append(jobs, "gh soup=true "+states+neighborhood+size)
			}
		}
		for _, disease := range presets(t) {
			for _, size := range []string{lattices[0], lattices[1], lattices[5]} {
				jobs = append(jobs, "lattice "+disease+neighborhood+size)
			}
		}
	}
	for _, disease := range presets(t) {
		jobs = append(jobs, "network graph=ba:n=5000,m=2 runs=2048 "+disease, "diffusion size=64 diffusion=S=1 "+disease)
	}
	return append(jobs,
		"reedfrost population=500 p=.004 runs=1e6",
		"reedfrost population=1e6 p=2e-6 runs=1e6 sampler=fast",
		"reedfrost population=1e7 p=2e-7 individuals=true",
		"reedfrost population=1e4 p=2e-4 individuals=true runs=100",
		"network graph=ba:n=5000,m=2 runs=2048 quarantine=traced "+testkit.SEQIJR,
		"gh graph=ba:n=300000,m=2 infectious-steps=100 immune-steps=105")
}

// presets returns the keys of each built-in disease, with a value for each of its parameters.
func presets(t *testing.T) (keys []string) {
	for _, name := range model.Presets() {
		disease, err := model.ReadDisease(name)
		testkit.OK(t, err)
		keys = append(keys, "disease="+name+" set="+strings.Join(disease.Parameters, "=.1,")+"=.1")
	}
	return keys
}

// TestCompileEveryKernel is the process of TestKernelsFitTheRegisters.
func TestCompileEveryKernel(t *testing.T) {
	if os.Getenv(compilingVariable) == "" {
		return
	}
	backend, d := gputest.OpenUnproven(t)
	d.CompileOnly = true
	b := public.Of(backend)
	for _, keys := range jobsToCompile(t) {
		p := testkit.Plan(t, keys)
		s := run.New(p, p.SummarySchema())
		testkit.OK(t, s.Open(b))
		s.Close()
		if p.Runs > 1 {
			// The points of a sweep have programs of their own, and so have runs that keep a time series.
			schema, err := p.Schema(true, false)
			testkit.OK(t, err)
			joint, err := run.Join(b, []*run.Session{run.New(p, schema), run.New(p.WithRuns(p.Runs), schema)})
			testkit.OK(t, err)
			joint.Close()
		}
	}
	// These two serve only checks.
	objects := d.NewObjects()
	for _, file := range []string{"philox.comp", "sampler.comp"} {
		testkit.OK(t, d.Do(func() error {
			_, err := objects.Compile(file, nil)
			return err
		}))
	}
}

// With -v, this test lists the registers of each kernel on AMD.
func TestKernelsFitTheRegisters(t *testing.T) {
	testkit.Slow(t)
	library := standin.Build(t)
	for _, name := range []string{standin.DiscreteAMD, standin.IntelXe} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			compiling := exec.Command(os.Args[0], "-test.run=^TestCompileEveryKernel$")
			compiling.Env = slices.Concat(os.Environ(), library.WithGPUs(name), []string{compilingVariable + "=1"})
			printed, err := compiling.CombinedOutput()
			trace := standin.Parse(string(printed))
			if err != nil {
				t.Fatalf("%v\n%s", err, trace.Rest)
			}
			missing, err := fs.Glob(shaders.Files, "*.comp")
			testkit.OK(t, err)
			for _, kernel := range trace.Kernels {
				missing = slices.DeleteFunc(missing, func(file string) bool { return file == kernel.File })
				if !kernel.IsReported || kernel.Spills > 0 {
					t.Errorf("%v spills %d registers; the compiler has reported on it is %v", kernel, kernel.Spills, kernel.IsReported)
				} else if kernel.Registers > 0 {
					t.Logf("%d registers for %v", kernel.Registers, kernel)
				}
			}
			if len(missing) > 0 {
				t.Errorf("no job has compiled %v", missing)
			}
		})
	}
}
