// Package glcontext makes OpenGL 4.3 contexts for compute shaders: through EGL, which needs no display, or
// else in a hidden GLFW window. It also starts GLFW and makes the windows that are shown.
package glcontext

import (
	"regexp"
	"unsafe"
)

// A Context is an OpenGL context. Its methods must be called on one locked OS thread.
type Context interface {
	// MakeCurrent binds the context to the calling thread.
	MakeCurrent() error
	// ProcAddress returns the address of an OpenGL function.
	ProcAddress(name string) unsafe.Pointer
	// Release unbinds the context, and destroys it if it came from a Source.
	Release()
}

// A Source is a way to get a context. Several may lead to one device.
type Source struct {
	// Via names the way, in messages and in the list of devices.
	Via  string
	Open func() (Context, error)
	// Card is what the system says of the device before it is opened.
	Card
}

// Surfaceless is the Via of the source that leads to whichever device Mesa prefers.
const Surfaceless = "EGL surfaceless"

var softwareName = regexp.MustCompile(`(?i)llvmpipe|softpipe|lavapipe|swrast|swiftshader|software|basic render`)

// IsSoftware reports whether the name of a renderer is that of a driver that runs on the CPU.
func IsSoftware(renderer string) bool { return softwareName.MatchString(renderer) }
