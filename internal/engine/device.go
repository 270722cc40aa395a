package engine

import "errors"

// A DeviceError is a failure of a GPU or of its driver, and not of the work: it has no room, cannot compile a kernel, or
// has given a wrong result. Another back end may well succeed.
type DeviceError struct {
	Device string
	Err    error
}

func (e *DeviceError) Error() string {
	return "on " + e.Device + ": " + e.Err.Error() + "; --backend cpu does without the GPU"
}

func (e *DeviceError) Unwrap() error { return e.Err }

// IsDeviceError reports whether an error is, or wraps, a DeviceError.
func IsDeviceError(err error) bool {
	_, is := errors.AsType[*DeviceError](err)
	return is
}

// A Fallback is a Backend that can give up a GPU, and go on with the CPU.
type Fallback interface {
	// FallBack reports whether an error of one of its engines has made it do so. The work is then worth another try,
	// with a new engine.
	FallBack(error) bool
}

// FallsBack is Fallback.FallBack for any back end.
func FallsBack(b Backend, err error) bool {
	fallback, can := b.(Fallback)
	return can && fallback.FallBack(err)
}
