// Package bench measures the back ends, and other programs that do the same work, in one run on one
// machine. Only ratios within a run mean anything. It serves the bench command.
package bench

import (
	"cmp"
	"context"
	"errors"
	"os"
	"slices"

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
	// Sizes are the sides of the lattices.
	Sizes []int
	// Repeats is the number of timings of which a measurement is the median.
	Repeats int
	// Quick makes every measurement small: enough to see that it works, but not to trust.
	Quick bool
	// NoPeers leaves other programs out.
	NoPeers bool
	// Data is a folder of public data. Without it, graphs are generated.
	Data string
	// Holme is the path of a build of Petter Holme's sir program.
	Holme string
	// Program is the path of epigpu, for measuring its memory.
	Program string
	// Progress, if set, is told what is being measured.
	Progress func(string)
}

// A suite is a family of measurements.
type suite struct {
	name string
	run  func(*session) error
}

var suites = []suite{
	{"lattice", latticeSuite},
	{"reedfrost", reedFrostSuite},
	{"graphs", graphSuite},
	{"contact", contactSuite},
	{"network", networkSuite},
	{"mixed", mixedSuite},
	{"diffusion", diffusionSuite},
	{"metapop", metapopSuite},
	{"scaling", scalingSuite},
	{"memory", memorySuite},
	{"window", windowSuite},
	// This one runs only if it is named, as it needs 5 GB.
	{hugeName, hugeSuite},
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
	// folder is a temporary one, for the files of the peers, which are the other programs.
	folder string
}

// Run measures. If the context ends first, it returns what it has, marked as partial. The window suite
// needs it to be called on the main thread.
func Run(ctx context.Context, options Options) (*Report, error) {
	for _, name := range options.Suites {
		if !slices.Contains(Suites(), name) {
			return nil, fault.At("--only", "there is no suite %q%s", name, fault.Suggest(name, Suites()))
		}
	}
	s := &session{Options: options, ctx: ctx, report: &Report{Quick: options.Quick}}
	s.Repeats = cmp.Or(s.Repeats, fullOrQuick(s, 3, 1))
	defer func() { backends.Close(s.backends...) }()
	if err := s.openBackends(); err != nil {
		return nil, err
	}
	var err error
	if s.folder, err = os.MkdirTemp("", "epigpu-bench"); err != nil {
		return nil, err
	}
	defer os.RemoveAll(s.folder)
	for _, suite := range suites {
		if !s.wants(suite.name) {
			continue
		}
		if err = suite.run(s); err != nil {
			break
		}
	}
	if ctx.Err() != nil {
		s.report.Partial = true
		err = nil
	}
	s.report.findCrossovers()
	s.report.computeRatios()
	return s.report, err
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

// cpuOnOneThread returns the back end for a comparison with a peer that has one thread.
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

// skip notes in the report, once, why something was not measured.
func (s *session) skip(what, why string) {
	note := what + ": " + why
	if !slices.Contains(s.report.Skipped, note) {
		s.report.Skipped = append(s.report.Skipped, note)
	}
}
