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

// A Choice is what the flags --backend, --device and --threads say.
type Choice struct {
	Names   []string // none means auto
	Device  *int
	Threads int // 0 means all cores, or those of the Slurm task
	// Context, if set, gives the gpu back end its context.
	Context func() (gpu.Context, error)
}

// Check refuses a back end that the model does not have, and flags that the choice would ignore.
func (c Choice) Check(m model.Model) error {
	known := []string{"auto", "gpu", "cpu", "reference"}
	for i, name := range c.Names {
		switch {
		case !slices.Contains(known, name):
			return fault.At("--backend", "%q is not known%s", name, fault.Suggest(name, known))
		case name == "gpu" && !slices.Contains(m.Backends, name):
			return fault.At("--backend", "%s does not run on gpu; choose %s", m.Name, strings.Join(m.Backends, " or "))
		case slices.Contains(c.Names[:i], name):
			return fault.At("--backend", "%s is given twice", name)
		}
	}
	mayUse := func(name string) bool {
		return slices.Contains(c.Names, name) || c.auto() && slices.Contains(m.Backends, name)
	}
	if c.Device != nil && !mayUse("gpu") {
		return fault.At("--device", "only the gpu back end takes a device")
	}
	if c.Threads != 0 && !mayUse("cpu") && (c.Threads != 1 || !mayUse("reference")) {
		return fault.At("--threads", "only the cpu back end takes a number of threads")
	}
	return nil
}

func (c Choice) auto() bool { return len(c.Names) == 0 || c.Names[0] == "auto" }

// Open opens the one back end that the choice names. Auto takes a hardware GPU if there is one and the
// model runs on it, and otherwise the CPU; a device or a number of threads settles the matter.
func (c Choice) Open(m model.Model) (engine.Backend, error) {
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
		return c.Named("gpu")
	case c.Threads == 0 && slices.Contains(m.Backends, "gpu"):
		if b, err := c.Named("gpu"); err == nil && !b.Emulated() {
			return b, nil
		} else if err == nil {
			Close(b)
		}
	}
	return c.Named("cpu")
}

// Named opens gpu, cpu or reference.
func (c Choice) Named(name string) (engine.Backend, error) {
	switch name {
	case "reference":
		return public.Of(cpu.Reference()), nil
	case "gpu":
		return c.gpu()
	default:
		return public.Of(cpu.New(cpu.Options{Threads: c.Threads})), nil
	}
}

func (c Choice) gpu() (_ engine.Backend, err error) {
	var options gpu.Options
	if c.Device != nil {
		options.Device = *c.Device
	}
	if c.Context != nil {
		if options.Context, err = c.Context(); err != nil {
			return nil, err
		}
	}
	b, err := gpu.New(options)
	if errors.Is(err, fault.ErrInput) {
		return nil, fault.Place("--device", err)
	} else if err != nil {
		return nil, err
	}
	return public.Of(b), nil
}

// Several opens the back ends to compare, the plainest last. By default those are all that the model has;
// a missing GPU is then only worth a warning. A single name is held to the model's plainest.
func (c Choice) Several(m model.Model, warn func(string)) (opened []engine.Backend, err error) {
	if err := c.Check(m); err != nil {
		return nil, err
	}
	names := slices.DeleteFunc(slices.Clone(m.Backends), func(name string) bool {
		return !c.auto() && !slices.Contains(c.Names, name) && (len(c.Names) > 1 || name != m.Backends[len(m.Backends)-1])
	})
	if len(names) < 2 {
		return nil, fault.New("compare needs two back ends, and %s leaves only one; it runs on %s", m.Name, strings.Join(m.Backends, ", "))
	}
	for _, name := range names {
		b, err := c.Named(name)
		switch {
		case err == nil:
			opened = append(opened, b)
		case errors.Is(err, gpu.ErrNoDevice) && c.auto() && c.Device == nil && len(names) > 2:
			warn("the gpu back end is left out: " + err.Error())
		default:
			Close(opened...)
			return nil, err
		}
	}
	return opened, nil
}

// Close closes back ends whose work is done, so that an error can no longer matter.
func Close(backends ...engine.Backend) {
	for _, b := range backends {
		_ = b.Close()
	}
}
