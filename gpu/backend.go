//go:build cgo

package gpu

import (
	"errors"
	"fmt"
	"sync"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/gl/glcontext"
	"github.com/epigpu/epigpu/model"
)

// New opens a device. It takes a software driver if that is what the options lead to.
func New(options Options) (model.Backend, error) {
	source, err := options.source()
	if err != nil {
		return nil, err
	}
	b, err := open(source)
	if err != nil {
		return nil, err
	}
	return public.Publish(b), nil
}

// A backend owns a context and the thread on which it is current. Whatever calls OpenGL runs inside do.
type backend struct {
	device   Device
	context  glcontext.Context
	thread   *glcontext.Thread
	programs map[string]program // by source
	queued   int                // work since the last submission
	// timed has the shape that was found fastest for each kernel and lattice.
	timed map[string]shape
	// forced replaces the choice of a kernel's shape, in tests.
	forced *shape
}

// build makes an engine on the context's thread, and frees what there is of it if that fails.
func build[E interface{ Close() }](b *backend, create func() (E, error)) (e E, err error) {
	began := false
	err = b.do(func() (err error) {
		e, err = create()
		began = true
		return err
	})
	if err != nil && began {
		e.Close()
	}
	return e, err
}

// go-gl keeps one table of functions for the process. The dispatch library behind it serves every context.
var binding struct {
	sync.Mutex
	loaded bool
}

func bind(context glcontext.Context) error {
	binding.Lock()
	defer binding.Unlock()
	if !binding.loaded {
		if err := gl.InitWithProcAddrFunc(context.ProcAddress); err != nil {
			return fmt.Errorf("the driver has no OpenGL 4.3: it lacks %w", err)
		}
		binding.loaded = true
	}
	return nil
}

func open(source glcontext.Source) (*backend, error) {
	b := &backend{thread: glcontext.NewThread(), programs: map[string]program{}, timed: map[string]shape{}}
	err := b.thread.Do(func() (err error) {
		if b.context, err = source.Open(); err != nil {
			return err
		}
		if err := b.context.MakeCurrent(); err != nil {
			return err
		}
		if err := bind(b.context); err != nil {
			return err
		}
		b.device = describe(source.Via)
		return glError()
	})
	if err != nil {
		b.stop()
		return nil, err
	}
	return b, nil
}

func (*backend) Name() string     { return "gpu" }
func (b *backend) Device() string { return b.device.String() }

func (b *backend) Emulated() bool { return b.device.Software }

func (b *backend) Close() error {
	b.stop()
	return nil
}

func (b *backend) stop() {
	b.thread.Stop(func() {
		for _, p := range b.programs {
			gl.DeleteProgram(uint32(p))
		}
		if b.context != nil {
			b.context.Release()
		}
	})
}

// do runs a call on the context's thread, and reports any error that OpenGL noted meanwhile.
func (b *backend) do(call func() error) error {
	return b.thread.Do(func() error {
		b.queued = 0
		err := call()
		noted := glError()
		if err == nil {
			return noted
		}
		return err
	})
}

// release runs a call that frees objects. If the back end is closed, they went with its context.
func (b *backend) release(call func()) {
	_ = b.do(func() error {
		call()
		return nil
	})
}

var errDeviceMemory = errors.New("not enough memory on the GPU; choose a smaller size, or the cpu back end")

func glError() error {
	switch code := gl.GetError(); code {
	case gl.NO_ERROR:
		return nil
	case gl.OUT_OF_MEMORY:
		return errDeviceMemory
	default:
		return fmt.Errorf("the driver reports OpenGL error %#x; try the cpu back end", code)
	}
}
