// Package gpu runs the stepped models as OpenGL 4.3 compute shaders, with the same bits as package cpu.
// It needs no display. Built without cgo, it finds no device.
package gpu

import (
	"errors"
	"unsafe"
)

// Options choose the device. The zero value takes the first.
type Options struct {
	// Device is an index into Devices.
	Device int
	// Context, if set, is used instead of a device of the package's own finding.
	Context Context
}

// A Context is an OpenGL 4.3 context that the caller made, such as one that shares a window's textures.
// The back end calls its methods on a thread of its own.
type Context interface {
	MakeCurrent() error
	ProcAddress(name string) unsafe.Pointer
	// Release is called once, when the back end is done with the context.
	Release()
}

// A Device is an OpenGL driver that can run the kernels.
type Device struct {
	Name    string `json:"name"`
	Vendor  string `json:"vendor"`
	Version string `json:"version"` // Version is that of OpenGL and of the driver.
	// Via says how its context is made.
	Via string `json:"via"`
	// Software marks a driver that runs on the CPU.
	Software bool `json:"software"`

	MaxTexture      int `json:"max_texture"`       // MaxTexture is the longest side of a texture, in texels.
	MaxStorageBlock int `json:"max_storage_block"` // MaxStorageBlock is in bytes.
}

// String names the device and its driver.
func (d Device) String() string {
	name := d.Name + ", OpenGL " + d.Version
	if d.Software {
		name += " (software driver)"
	}
	return name
}

// ErrNoDevice matches, through errors.Is, the error for a machine with no OpenGL 4.3.
var ErrNoDevice = errors.New("no OpenGL 4.3 device")
