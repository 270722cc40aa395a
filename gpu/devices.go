//go:build cgo

package gpu

import (
	"fmt"
	"strings"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/gl/glcontext"
)

// Devices lists the devices, hardware first. It returns an error rather than an empty list.
func Devices() ([]Device, error) {
	all, err := findDevices()
	var devices []Device
	for _, found := range all {
		devices = append(devices, Device(found.Info))
	}
	return devices, err
}

func findDevices() ([]device.Found, error) {
	all, failures := device.Find()
	if len(all) == 0 {
		return nil, fmt.Errorf("%w (%s); use the cpu back end, or install a graphics driver (on Debian and Ubuntu, "+
			"libegl1 and libgl1-mesa-dri)", ErrNoDevice, strings.Join(failures, "; "))
	}
	return all, nil
}

// source returns the way to the context that the options choose.
func (o Options) source() (glcontext.Source, error) {
	if o.Context != nil {
		return glcontext.Source{
			Via:  "the caller's context",
			Open: func() (glcontext.Context, error) { return o.Context, nil },
		}, nil
	}
	all, err := findDevices()
	if err != nil {
		return glcontext.Source{}, err
	}
	if o.Device < 0 || o.Device >= len(all) {
		return glcontext.Source{}, fault.New("there is no device %d; they are numbered 0 to %d", o.Device, len(all)-1)
	}
	return all[o.Device].Source, nil
}
