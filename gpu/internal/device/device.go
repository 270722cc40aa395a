//go:build cgo

// Package device is what every GPU engine needs of OpenGL: a context on a thread of its own, programs, buffers and
// textures. It knows no model.
//
// Whatever calls OpenGL must run on the context's thread, which means inside Device.Do or Build. That holds for all of
// this package but the functions that find and open a device, the Close methods and the functions that say otherwise.
package device

import (
	"cmp"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/gl/glcontext"
)

// A Device owns an OpenGL context and the thread on which it is current.
type Device struct {
	Info
	// CacheFile keeps the tuned shapes from one process to the next, unless it is empty.
	CacheFile string
	// TunedShapes has the shapes that this process has timed and found fastest, by the keys of Remember.
	TunedShapes map[string]Shape
	Overrides
	// CompileOnly makes an engine compile all its kernels when it is made, and check none. It is for a driver that runs
	// nothing.
	CompileOnly bool
	// DenseSteps counts the time steps that were made over a whole lattice, and TileSteps those of one active tile.
	DenseSteps, TileSteps int64
	// Busy is the time spent in Do, which is that of the driver and of waiting for the device.
	Busy time.Duration

	// mutex guards TunedShapes, the counts of steps and the proofs, which engines reach from their own goroutines.
	mutex  sync.Mutex
	proofs map[proof]bool
	proven map[Program]bool

	kind         glcontext.Kind
	reportsReset bool
	// failure is set once the device has shown that it cannot be trusted.
	failure atomic.Pointer[engine.DeviceError]

	context  glcontext.Context
	thread   *glcontext.Thread
	programs map[string]Program // The key is the program's source.
}

// Overrides replace choices that change no bit. Tests and the check of a device set them, to reach every path.
type Overrides struct {
	ForcedShape *Shape
	// ForcedTiling replaces the limits on a list of active tiles, for a lattice of any size.
	ForcedTiling *Tiling
	// ForcedWork, if not 0, is the work of a dispatch, however long that takes.
	ForcedWork int
	// ForcedTextures keeps a graph in textures, as if it did not fit a storage block.
	ForcedTextures bool
}

// A Shape says how a kernel divides a lattice into strips, one for each invocation. Every shape gives the same bits,
// and which is fastest depends on the device.
type Shape struct {
	Words  int `json:"words"`  // A strip is so many groups of 32 cells wide, from 1 to 3.
	Rows   int `json:"rows"`   // A strip is at most so many rows tall, from 1 to grid.MaxStripRows.
	Stages int `json:"stages"` // A kernel that fuses time steps makes so many in a pass, from 1 to planes.Halo.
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
		proofs:      map[proof]bool{},
		proven:      map[Program]bool{},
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
	d.kind = cmp.Or(source.Kind, glcontext.KindOf(d.Name))
	d.reportsReset = reportsReset()
	d.CacheFile = cacheFile(d.Info)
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
// noted meanwhile, as an *engine.DeviceError. A device that has failed makes no more calls. The call must not itself
// call Do.
func (d *Device) Do(call func() error) error {
	return d.thread.Do(func() error {
		if failure := d.failure.Load(); failure != nil {
			return failure
		}
		began := time.Now()
		err := call()
		err = cmp.Or(err, TakeError())
		d.Busy += time.Since(began)
		if errors.Is(err, errReset) || d.reportsReset && gl.GetGraphicsResetStatusARB() != gl.NO_ERROR {
			return d.Fail(errReset)
		}
		if err != nil && !engine.IsDeviceError(err) {
			return &engine.DeviceError{Device: d.Name, Err: err}
		}
		return err
	})
}

// CountSteps adds to DenseSteps and TileSteps. It needs no context.
func (d *Device) CountSteps(dense, tiles int) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.DenseSteps += int64(dense)
	d.TileSteps += int64(tiles)
}

// Release runs a call that frees objects, even on a device that has failed. It reports no error: if the device is
// closed, the objects went with its context.
func (d *Device) Release(call func()) {
	_ = d.thread.Do(func() error {
		call()
		return TakeError()
	})
}
