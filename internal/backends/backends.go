// Package backends opens back ends by the names that users give them.
package backends

import (
	"errors"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/gpu"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/model"
)

// MaxThreads is the limit on --threads.
const MaxThreads = 1024

// The names that --backend takes.
const (
	Auto      = "auto"
	GPU       = "gpu"
	CPU       = "cpu"
	Reference = "reference"
)

// A Choice is what the flags --backend, --device and --threads say.
type Choice struct {
	Names   []string // none means auto
	Device  *int
	Threads int // 0 means all cores, or those of the Slurm task
	// Context, if set, gives the gpu back end its OpenGL context.
	Context func() (gpu.Context, error)
	// Tell, if set, is told why auto does not use a GPU that the machine has.
	Tell func(note string)
	// Kept, if set, keeps the GPU open from one choice to the next.
	Kept *KeptGPUs
}

// Check refuses a back end that the model does not have, and flags that the choice would ignore.
func (c Choice) Check(m model.Model) error {
	known := []string{Auto, GPU, CPU, Reference}
	for i, name := range c.Names {
		switch {
		case !slices.Contains(known, name):
			return fault.At("--backend", "%q is not known%s", name, fault.Suggest(name, known))
		case name == GPU && !slices.Contains(m.Backends, name):
			return fault.At("--backend", "%s does not run on gpu; choose %s", m.Name, strings.Join(m.Backends, " or "))
		case slices.Contains(c.Names[:i], name):
			return fault.At("--backend", "%s is given twice", name)
		}
	}
	mayUse := func(name string) bool {
		return slices.Contains(c.Names, name) || c.auto() && slices.Contains(m.Backends, name)
	}
	if c.Device != nil && !mayUse(GPU) {
		return fault.At("--device", "only the gpu back end takes a device")
	}
	// The reference runs on one thread, so it can take --threads 1.
	usesThreads := mayUse(CPU) || c.Threads == 1 && mayUse(Reference)
	if c.Threads != 0 && !usesThreads {
		return fault.At("--threads", "only the cpu back end takes a number of threads")
	}
	return nil
}

func (c Choice) auto() bool { return len(c.Names) == 0 || c.Names[0] == Auto }

// Open opens the one back end that the choice names. Auto takes a hardware GPU if the work gains by one, and otherwise the
// CPU; a device or a number of threads settles the matter.
func (c Choice) Open(m model.Model, work Work) (engine.Backend, error) {
	if err := c.Check(m); err != nil {
		return nil, err
	}
	switch {
	case len(c.Names) > 1:
		return nil, fault.At("--backend", "name one back end; compare takes several")
	case !c.auto():
		return c.Named(c.Names[0])
	case c.Device != nil && c.Threads != 0:
		return nil, fault.At("--threads", "with --device the gpu back end runs, and it takes no number of threads")
	case c.Device != nil:
		return c.Named(GPU)
	case c.Threads == 0 && slices.Contains(m.Backends, GPU):
		return c.openAuto(work), nil
	}
	return c.Named(CPU)
}

// Named opens gpu, cpu or reference.
func (c Choice) Named(name string) (engine.Backend, error) {
	switch name {
	case Reference:
		return public.Of(cpu.Reference()), nil
	case GPU:
		return c.openGPU()
	default:
		return c.openCPU(), nil
	}
}

func (c Choice) openGPU() (_ engine.Backend, err error) {
	var options gpu.Options
	if c.Device != nil {
		options.Device = *c.Device
	}
	if c.Kept != nil && c.Context == nil {
		return c.Kept.open(options)
	}
	if c.Context != nil {
		options.Context, err = c.Context()
		if err != nil {
			return nil, err
		}
	}
	return newGPU(options)
}

func newGPU(options gpu.Options) (engine.Backend, error) {
	b, err := gpu.New(options)
	if errors.Is(err, fault.ErrInput) {
		return nil, fault.Place("--device", err)
	}
	if err != nil {
		return nil, err
	}
	return public.Of(b), nil
}

// Several opens the back ends to compare, in the model's order, which has the reference last. By default those are all
// that the model has, and a missing GPU is then only worth a warning.
func (c Choice) Several(m model.Model, warn func(string)) (opened []engine.Backend, err error) {
	if err := c.Check(m); err != nil {
		return nil, err
	}
	names := c.namesToCompare(m)
	if len(names) < 2 {
		return nil, fault.New("compare needs two back ends, and %s leaves only one; it runs on %s", m.Name, strings.Join(m.Backends, ", "))
	}
	gpuIsOptional := c.auto() && c.Device == nil && len(names) > 2
	for _, name := range names {
		b, err := c.Named(name)
		switch {
		case err == nil:
			opened = append(opened, b)
		case errors.Is(err, gpu.ErrNoDevice) && gpuIsOptional:
			warn("the gpu back end is left out: " + err.Error())
		default:
			Close(opened...)
			return nil, err
		}
	}
	return opened, nil
}

// namesToCompare returns the model's back ends that the choice asks for. A single name is compared with the reference.
func (c Choice) namesToCompare(m model.Model) (names []string) {
	for _, name := range m.Backends {
		isImplied := len(c.Names) == 1 && name == Reference
		if c.auto() || isImplied || slices.Contains(c.Names, name) {
			names = append(names, name)
		}
	}
	return names
}

// Close closes back ends whose work is done, so that an error can no longer matter.
func Close(backends ...engine.Backend) {
	for _, b := range backends {
		_ = b.Close()
	}
}
