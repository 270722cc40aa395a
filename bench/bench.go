// Package bench measures the back ends, and other programs that do the same work, in one run on one
// machine. Only ratios within a run mean anything. It serves the bench command.
//
// A suite has two parts. Its workloads are commands on which epigpu and its peers, the other programs, are timed in
// alternation. Its other measurements are made within this process, and compare epigpu only with itself.
package bench

import (
	"cmp"
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"sync"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/gpu"
	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/model"
)

// Options say what to measure. The zero value measures everything that can be.
type Options struct {
	// Suites and Backends choose among Suites() and gpu, cpu and reference.
	Suites, Backends []string
	Device           *int
	Threads          int
	// Match, if set, chooses the workloads whose names contain it, and leaves out all other measurements.
	Match string
	// Sizes are the sides of the lattices on which the back ends are compared. The workloads have their own.
	Sizes []int
	// Repeats is the number of timings of which a measurement is the median. By default that is 3, and for a workload
	// 5, or fewer if the program is slow.
	Repeats int
	// Quick makes every measurement small: enough to see that it works, but not to trust.
	Quick bool
	// NoPeers leaves other programs out.
	NoPeers bool
	// Data is a folder of public data. Without it, graphs are generated.
	Data string
	// Holme is the path of a build of Petter Holme's sir program.
	Holme string
	// Program is the path of epigpu, for timing the workloads and measuring its memory.
	Program string
	// Version names this program, in the report on a GPU.
	Version string
	// OtherBuild is the path of another build of epigpu, which is timed as one more peer.
	OtherBuild string
	// Progress, if set, is told what is being measured.
	Progress func(string)
}

// A suite is a family of measurements. It may lack either of its parts.
type suite struct {
	name      string
	workloads func(*session) ([]workload, error)
	measure   func(*session) error
}

var suites = []suite{
	{name: "gpu", measure: gpuSuite},
	{name: "lattice", workloads: latticeWorkloads, measure: latticeSuite},
	{name: "reedfrost", workloads: reedFrostWorkloads, measure: reedFrostSuite},
	{name: "graphs", workloads: graphWorkloads, measure: graphSuite},
	{name: "contact", workloads: contactWorkloads, measure: contactSuite},
	{name: "network", workloads: networkWorkloads, measure: networkSuite},
	{name: "mixed", workloads: mixedWorkloads, measure: mixedSuite},
	{name: "ode", workloads: odeWorkloads},
	{name: "diffusion", workloads: diffusionWorkloads, measure: diffusionSuite},
	{name: "metapop", workloads: metapopWorkloads, measure: metapopSuite},
	{name: "scaling", measure: scalingSuite},
	{name: "memory", measure: memorySuite},
	{name: "python", measure: pythonSuite},
	{name: "window", measure: windowSuite},
	// This one runs only if it is named, as it needs 5 GB.
	{name: hugeName, measure: hugeSuite},
}

// Suites returns the names of the suites.
func Suites() (names []string) {
	for _, s := range suites {
		names = append(names, s.name)
	}
	return names
}

// A session is one run of the benchmark.
type session struct {
	Options
	ctx      context.Context
	report   *Report
	backends []engine.Backend
	// testGraph is made when a suite first asks for it.
	testGraph *testGraph
	// folder is a temporary one, for the files of the peers.
	folder string
	// rounds is how often the programs of a workload take turns. With hasBudgets, a slow one drops out sooner.
	rounds     int
	hasBudgets bool
	// hasMatched says that some workload was chosen.
	hasMatched bool
	// compiledBaselines returns the path of the C loops' program, which it compiles when it is first called.
	compiledBaselines func() (string, error)
	// pythons has the path of the interpreter for each library that has been looked for.
	pythons map[library]string
}

func newSession(ctx context.Context, options Options, folder string) *session {
	s := &session{
		Options: options,
		ctx:     ctx,
		report:  &Report{Quick: options.Quick},
		folder:  folder,
		pythons: map[library]string{},
	}
	s.Repeats = cmp.Or(options.Repeats, fullOrQuick(s, 3, 1))
	s.rounds = cmp.Or(options.Repeats, fullOrQuick(s, 5, 1))
	s.hasBudgets = options.Repeats == 0
	s.compiledBaselines = sync.OnceValues(s.compileBaselines)
	return s
}

// check refuses options that are wrong or would have no effect, before any time is spent.
func (o Options) check() error {
	for _, name := range o.Suites {
		if !slices.Contains(Suites(), name) {
			return fault.At("--only", "there is no suite %q%s", name, fault.Suggest(name, Suites()))
		}
	}
	if o.Match != "" && len(o.Sizes) > 0 {
		return fault.At("--sizes", "the workloads that --match chooses have their own sizes")
	}
	if o.OtherBuild != "" && o.NoPeers {
		return fault.At("--other-build", "--no-peers leaves other programs out")
	}
	return cmp.Or(checkProgram("--holme", o.Holme), checkProgram("--other-build", o.OtherBuild))
}

// checkProgram refuses the value of a flag that is given, and is not a program.
func checkProgram(flag, path string) error {
	if path == "" {
		return nil
	}
	if _, err := exec.LookPath(path); err != nil {
		return fault.At(flag, "%s is not a program that can be run", path)
	}
	return nil
}

// Run measures. If the context ends first, it returns what it has, marked as partial. The window suite
// needs it to be called on the main thread.
func Run(ctx context.Context, options Options) (*Report, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	folder, err := os.MkdirTemp("", "epigpu-bench")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	// Some peers start in this folder, and TMPDIR may be a relative path.
	absolute, err := filepath.Abs(folder)
	if err != nil {
		return nil, err
	}
	s := newSession(ctx, options, absolute)
	defer func() { backends.Close(s.backends...) }()
	if err := s.openBackends(); err != nil {
		return nil, err
	}
	if s.OtherBuild != "" {
		s.report.describeEngine(otherBuild, s.OtherBuild)
	}
	err = s.runSuites()
	if ctx.Err() != nil {
		s.report.Partial = true
		err = nil
	} else if err == nil && s.Match != "" && !s.hasMatched {
		return nil, fault.At("--match", "no workload of these suites has %q in its name", s.Match)
	}
	s.report.findCrossovers()
	s.report.computeRatios()
	return s.report, err
}

func (s *session) runSuites() error {
	for _, suite := range suites {
		if !s.wants(suite.name) {
			continue
		}
		if suite.workloads != nil {
			if err := s.timeWorkloads(suite.workloads); err != nil {
				return err
			}
		}
		if suite.measure != nil && s.Match == "" {
			if err := suite.measure(s); err != nil {
				return err
			}
		}
	}
	return nil
}

// wants reports whether a suite is to be run.
func (s *session) wants(suite string) bool {
	if len(s.Suites) == 0 {
		return suite != hugeName
	}
	return slices.Contains(s.Suites, suite)
}

// openBackends opens those that were named, or else all. A missing GPU is an error only if back ends were named.
func (s *session) openBackends() error {
	known := []string{"gpu", "cpu", "reference"}
	choice := backends.Choice{Names: s.Backends, Device: s.Device, Threads: s.Threads}
	if err := choice.Check(model.Model{Backends: known}); err != nil {
		return err
	}
	wantsAll := len(s.Backends) == 0 || s.Backends[0] == "auto"
	for _, name := range known {
		if !wantsAll && !slices.Contains(s.Backends, name) {
			continue
		}
		b, err := choice.Named(name)
		switch {
		case errors.Is(err, gpu.ErrNoDevice) && len(s.Backends) == 0:
			s.skip("gpu", err.Error())
		case err != nil:
			return err
		default:
			s.backends = append(s.backends, b)
			s.report.describeEngine(name, b.Device())
			s.report.Software = s.report.Software || b.Emulated()
		}
	}
	return nil
}

// fastBackends returns the back ends other than the reference.
func (s *session) fastBackends() []engine.Backend {
	return slices.DeleteFunc(slices.Clone(s.backends), func(b engine.Backend) bool { return b.Name() == "reference" })
}

// backend returns the back end of a name, if it is among those that are measured.
func (s *session) backend(name string) (b engine.Backend, isOpen bool) {
	for _, b := range s.backends {
		if b.Name() == name {
			return b, true
		}
	}
	return nil, false
}

// cpuThreads returns the most threads that cpu is measured with.
func (s *session) cpuThreads() int { return cmp.Or(s.Threads, runtime.GOMAXPROCS(0)) }

func cpuOnOneThread() []engine.Backend { return []engine.Backend{cpuOn(1)} }

func cpuOn(threads int) engine.Backend { return public.Of(cpu.New(cpu.Options{Threads: threads})) }

// fullOrQuick returns the full value, or in a quick run the small one.
func fullOrQuick[T any](s *session, full, quick T) T {
	if s.Quick {
		return quick
	}
	return full
}

func (s *session) announce(what string) {
	if s.Progress != nil {
		s.Progress(what)
	}
}

// noteCheck notes in the report, once, that some results were found equal.
func (s *session) noteCheck(what string) {
	if !slices.Contains(s.report.Checks, what) {
		s.report.Checks = append(s.report.Checks, what)
	}
}

// skip notes in the report, once, why something was not measured.
func (s *session) skip(what, why string) {
	note := what + ": " + why
	if !slices.Contains(s.report.Skipped, note) {
		s.report.Skipped = append(s.report.Skipped, note)
	}
}
