//go:build cgo

package gpu

import (
	"errors"
	"fmt"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/gl/glcontext"
)

// Devices lists the devices: discrete GPUs, integrated ones, and then software drivers. If CUDA_VISIBLE_DEVICES is set,
// the GPUs are those that it names, in its order. It returns an error rather than an empty list.
func Devices() ([]Device, error) {
	all, err := device.List()
	var devices []Device
	for _, info := range all {
		devices = append(devices, Device(info))
	}
	return devices, explainNone(err)
}

// MayHaveHardware reports whether the machine seems to have a hardware GPU. It is quicker than Devices, as it opens
// none that the system lists, and so it cannot tell whether one works.
func MayHaveHardware() bool { return device.MayHaveHardware() }

// explainNone turns the error for a machine with no device into ErrNoDevice.
func explainNone(err error) error {
	if none, is := errors.AsType[*device.NoneError](err); is {
		return fmt.Errorf("%w (%w); use the cpu back end, or install a graphics driver (on Debian and Ubuntu, "+
			"libegl1 and libgl1-mesa-dri)", ErrNoDevice, none)
	}
	return err
}

// open opens the device that the options choose.
func (o Options) open() (*device.Device, error) {
	if o.Context != nil {
		return device.Open(glcontext.Source{
			Via:  "the caller's context",
			Open: func() (glcontext.Context, error) { return o.Context, nil },
		})
	}
	opened, err := device.OpenNumber(o.Device)
	return opened, explainNone(err)
}
