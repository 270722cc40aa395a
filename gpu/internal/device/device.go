//go:build cgo

// Package device is what every GPU engine needs of OpenGL: a context on a thread of its own, programs, buffers and
// textures. It knows no model.
//
// Whatever calls OpenGL must run on the context's thread, which means inside Device.Do or Build. That holds for all of
// this package but Find, Open, the Close methods and the functions that say otherwise.
package device

import (
	"cmp"
	"errors"
	"fmt"
	"sync"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/gl/glcontext"
)

// A Device owns an OpenGL context and the thread on which it is current.
type Device struct {
	Info
	// TunedShapes has the shape that was fastest, for each kernel and lattice that package grid has timed.
	TunedShapes map[string]Shape
	// ForcedShape, if a test sets it, replaces the choice of a shape.
	ForcedShape *Shape
	// ForcedTiling, if a test sets it, replaces the limits on a list of active tiles, for a lattice of any size.
	ForcedTiling *Tiling
	// DenseSteps counts the time steps that were made over a whole lattice, and TileSteps those of one active tile.
	DenseSteps, TileSteps int64

	context    glcontext.Context
	thread     *glcontext.Thread
	programs   map[string]Program // The key is the program's source.
	queuedWork int                // This much was dispatched since the last submission.
}

// A Shape says how a kernel divides a lattice into strips, one for each invocation. Every shape gives the same bits,
// and which is fastest depends on the device.
type Shape struct {
	Words  int // A strip is so many groups of 32 cells wide, from 1 to 3.
	Rows   int // A strip is so many rows tall, from 1 to grid.MaxStripRows.
	Stages int // A kernel that fuses time steps makes so many in a pass, from 1 to planes.Halo.
}

// A Tiling has the limits on a list of the active tiles of a lattice. Any limits give the same bits.
type Tiling struct {
	MaxShare         float64 // If a larger share of the tiles is active, the whole lattice is stepped.
	TilesPerDispatch int
}

// Open makes a context, and starts its thread.
func Open(source glcontext.Source) (*Device, error) {
	d := &Device{
		TunedShapes: map[string]Shape{},
		thread:      glcontext.NewThread(),
		programs:    map[string]Program{},
	}
	if err := d.thread.Do(func() error { return d.start(source) }); err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

func (d *Device) start(source glcontext.Source) (err error) {
	d.context, err = source.Open()
	if err != nil {
		return err
	}
	if err := d.context.MakeCurrent(); err != nil {
		return err
	}
	if err := loadFunctions(d.context); err != nil {
		return err
	}
	d.Info = describe(source.Via)
	return TakeError()
}

// functions guards go-gl's table of OpenGL functions, of which a process has one. The dispatch library behind the
// table serves every context.
var functions struct {
	sync.Mutex
	loaded bool
}

func loadFunctions(context glcontext.Context) error {
	functions.Lock()
	defer functions.Unlock()
	if functions.loaded {
		return nil
	}
	if err := gl.InitWithProcAddrFunc(context.ProcAddress); err != nil {
		return fmt.Errorf("the driver has no OpenGL 4.3: it lacks %w", err)
	}
	functions.loaded = true
	return nil
}

// Close releases the context and ends its thread. Closing again does nothing.
func (d *Device) Close() {
	d.thread.Stop(func() {
		for _, program := range d.programs {
			gl.DeleteProgram(uint32(program))
		}
		if d.context != nil {
			d.context.Release()
		}
	})
}

// Do runs a call on the context's thread, and waits for it. It returns the call's error, or else any that OpenGL
// noted meanwhile. The call must not itself call Do.
func (d *Device) Do(call func() error) error {
	return d.thread.Do(func() error {
		d.queuedWork = 0
		err := call()
		return cmp.Or(err, TakeError())
	})
}

// Release is Do for a call that frees objects. It reports no error: if the device is closed, the objects went with
// its context.
func (d *Device) Release(call func()) {
	_ = d.Do(func() error {
		call()
		return nil
	})
}

var errOutOfMemory = errors.New("not enough memory on the GPU; choose a smaller size, or the cpu back end")

// TakeError returns the error that OpenGL has noted, if any, and clears it.
func TakeError() error {
	switch code := gl.GetError(); code {
	case gl.NO_ERROR:
		return nil
	case gl.OUT_OF_MEMORY:
		return errOutOfMemory
	default:
		return fmt.Errorf("the driver reports OpenGL error %#x; try the cpu back end", code)
	}
}
