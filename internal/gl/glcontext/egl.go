//go:build cgo && (linux || freebsd)

package glcontext

/*
#cgo linux LDFLAGS: -ldl
#include <stdlib.h>
#include "egl.h"
*/
import "C"

import (
	"errors"
	"fmt"
	"sync"
	"unsafe"
)

var loadEGL = sync.OnceValue(func() bool { return C.epigpuLoadEGL() != 0 })

// EGL lists a source for each EGL device, which is how NVIDIA runs with no display, and then Mesa's
// surfaceless platform, which follows Mesa's environment variables.
func EGL() ([]Source, error) {
	if !loadEGL() {
		return nil, errors.New("libEGL.so.1 is not installed")
	}
	var devices [32]unsafe.Pointer
	var sources []Source
	for _, device := range devices[:C.epigpuHardwareDevices(&devices[0], C.int(len(devices)))] {
		sources = append(sources, Source{"EGL device", func() (Context, error) { return openEGL(C.PLATFORM_DEVICE, device) }})
	}
	return append(sources, Source{Surfaceless, func() (Context, error) { return openEGL(C.PLATFORM_SURFACELESS, nil) }}), nil
}

type eglContext struct{ display, context unsafe.Pointer }

func openEGL(platform C.unsigned, device unsafe.Pointer) (Context, error) {
	// A display is shared by all its contexts in the process, so it is never terminated.
	display := C.epigpuOpenDisplay(platform, device)
	if display == nil {
		return nil, errors.New("no driver answers")
	}
	context := C.epigpuCreateContext(display)
	if context == nil {
		return nil, errors.New("the driver has no OpenGL 4.3")
	}
	return &eglContext{display, context}, nil
}

func (c *eglContext) MakeCurrent() error {
	if code := C.epigpuMakeCurrent(c.display, c.context); code != 0 {
		return fmt.Errorf("eglMakeCurrent failed with code %#x", int(code))
	}
	return nil
}

func (*eglContext) ProcAddress(name string) unsafe.Pointer {
	cName := C.CString(name)
	defer C.free(unsafe.Pointer(cName))
	return C.epigpuProcAddress(cName)
}

func (c *eglContext) Release() { C.epigpuDestroyContext(c.display, c.context) }
