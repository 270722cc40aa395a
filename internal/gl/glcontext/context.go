// Package glcontext makes OpenGL 4.3 contexts that draw nothing: through EGL, which needs no display, or
// else in a hidden GLFW window.
package glcontext

import "unsafe"

// A Context is an OpenGL context. Its methods must be called on one locked OS thread.
type Context interface {
	MakeCurrent() error
	ProcAddress(name string) unsafe.Pointer
	// Release gives the context up.
	Release()
}

// A Source is a way to get a context. Several may lead to one device.
type Source struct {
	Via  string // for people
	Open func() (Context, error)
}

// Surfaceless is the Via of the source that leads to whichever device Mesa prefers.
const Surfaceless = "EGL surfaceless"
