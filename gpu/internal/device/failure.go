//go:build cgo

package device

import (
	"errors"
	"fmt"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/engine"
)

var (
	errOutOfMemory = errors.New("not enough memory; choose a smaller size")
	errReset       = errors.New("the GPU was reset, and has lost its work")
)

// TakeError returns the error that OpenGL has noted, if any, and clears it.
func TakeError() error {
	switch code := gl.GetError(); code {
	case gl.NO_ERROR:
		return nil
	case gl.OUT_OF_MEMORY:
		return errOutOfMemory
	case gl.CONTEXT_LOST:
		return errReset
	default:
		return fmt.Errorf("the driver reports OpenGL error %#x", code)
	}
}

// reportsReset says whether the current context was made to report a reset of the GPU.
func reportsReset() bool {
	var strategy int32
	gl.GetIntegerv(gl.RESET_NOTIFICATION_STRATEGY, &strategy)
	return gl.GetError() == gl.NO_ERROR && strategy == gl.LOSE_CONTEXT_ON_RESET
}

// Fail notes that the device cannot be trusted, and returns the error that all its later work ends with. It needs no
// context.
func (d *Device) Fail(problem error) error {
	d.failure.CompareAndSwap(nil, &engine.DeviceError{Device: d.Name, Err: problem})
	return d.failure.Load()
}

// Miscounted is Fail for counts that cannot be those of the population.
func (d *Device) Miscounted(step int) error {
	return d.Fail(fmt.Errorf("the counts of step %d do not add up, so the GPU or its driver is faulty", step))
}

// HasFailed reports whether Fail has been called. It needs no context.
func (d *Device) HasFailed() bool { return d.failure.Load() != nil }

// Forgive lets a device that has failed try again, so that a check can go on to its other kernels. It needs no context.
func (d *Device) Forgive() { d.failure.Store(nil) }
