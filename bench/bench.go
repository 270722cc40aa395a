// Package bench measures the back ends, and other programs that do the same work, in one run on one
// machine. Only ratios within a run mean anything. It serves the bench command.
package bench

import (
	"cmp"
	"context"
	"errors"
	"os"
	"slices"
	"time"

	"github.com/epigpu/epigpu/gpu"
	"github.com/epigpu/epigpu/internal/backends"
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
	Sizes   []int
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
	ctx       context.Context
	report    *Report
	backends  []engine.Backend
	choice    backends.Choice
	testGraph *testGraph
	folder    string // for the peers' files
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
	s.Repeats = cmp.Or(s.Repeats, pick(s, 3, 1))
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
		if (len(s.Suites) > 0 || suite.name == hugeName) && !slices.Contains(s.Suites, suite.name) {
			continue
		}
		if err = suite.run(s); err != nil {
			break
		}
	}
	if ctx.Err() != nil {
		s.report.Partial, err = true, nil
	}
	s.report.rate()
	return s.report, err
}

func (s *session) openBackends() error {
	known := []string{"gpu", "cpu", "reference"}
	s.choice = backends.Choice{Names: s.Backends, Device: s.Device, Threads: s.Threads}
	if err := s.choice.Check(model.Model{Backends: known}); err != nil {
		return err
	}
	for _, name := range known {
		if len(s.Backends) > 0 && !slices.Contains(s.Backends, name) && s.Backends[0] != "auto" {
			continue
		}
		b, err := s.choice.Named(name)
		switch {
		case errors.Is(err, gpu.ErrNoDevice) && len(s.Backends) == 0:
			s.skip("gpu", err.Error())
		case err != nil:
			return err
		default:
			s.backends = append(s.backends, b)
			s.report.name(name, b.Device())
			s.report.Software = s.report.Software || b.Emulated()
		}
	}
	return nil
}

// pick returns the full value, or in a quick run the small one.
func pick[T any](s *session, full, quick T) T {
	if s.Quick {
		return quick
	}
	return full
}

// span is how long one timing should take at least.
func (s *session) span() time.Duration { return pick(s, 300*time.Millisecond, 5*time.Millisecond) }

func (s *session) say(what string) {
	if s.Progress != nil {
		s.Progress(what)
	}
}

func (s *session) skip(what, why string) {
	if note := what + ": " + why; !slices.Contains(s.report.Skipped, note) {
		s.report.Skipped = append(s.report.Skipped, note)
	}
}

// A trial does some amount of work, and returns the units done and the time that they took.
type trial func(amount int) (units float64, spent time.Duration, err error)

// measure doubles the amount until a trial takes long enough, which also warms it up, and then repeats it.
func (s *session) measure(m Measurement, amount int, try trial) error {
	s.say(m.Work + " on " + m.Engine)
	var rates []float64
	for warm := false; len(rates) < s.Repeats; {
		units, spent, err := try(amount)
		if err = cmp.Or(err, s.ctx.Err()); err != nil {
			return err
		}
		switch {
		case spent > 20*s.span(): // and one this long is not worth repeating
			s.report.add(m, units/spent.Seconds())
			return nil
		case warm || spent > 5*s.span(): // so long a trial is its own warm-up
			rates, warm = append(rates, units/spent.Seconds()), true
		case spent >= s.span():
			warm = true
		default:
			amount *= min(max(int(s.span()/(spent+1)), 2), 16)
		}
	}
	s.report.add(m, rates...)
	return nil
}
