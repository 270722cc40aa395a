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
	"os"
	"sync"
	"unsafe"
)

// loadEGL opens libEGL the first time, and reports whether it is there.
var loadEGL = sync.OnceValue(func() bool { return C.epigpuLoadEGL() != 0 })

// EGL lists a source for each hardware device of EGL, which is how NVIDIA's driver runs with no display. It opens none
// of them. It also returns Mesa's surfaceless platform, which follows Mesa's environment variables.
func EGL() (hardware []Source, surfaceless Source, err error) {
	if !loadEGL() {
		return nil, Source{}, errors.New("libEGL.so.1 is not installed")
	}
	var devices [32]unsafe.Pointer
	found := C.epigpuHardwareDevices(&devices[0], C.int(len(devices)))
	for _, device := range devices[:found] {
		card, driver := readCard(os.DirFS("/sys"), C.GoString(C.epigpuDeviceNode(device)))
		number := int(C.epigpuCUDANumber(device))
		switch {
		case number != C.NOT_NVIDIA:
			card.Kind = Discrete
			card.NVIDIA = true
		case driver == "nvidia":
			continue // Mesa lists NVIDIA's cards too, and cannot drive them.
		}
		if number >= 0 {
			card.CUDA = &number
		}
		source := eglSource("EGL device", C.PLATFORM_DEVICE, device)
		source.Card = card
		hardware = append(hardware, source)
	}
	return hardware, eglSource(Surfaceless, C.PLATFORM_SURFACELESS, nil), nil
}

func eglSource(via string, platform C.unsigned, device unsafe.Pointer) Source {
	return Source{
		Via:  via,
		Open: func() (Context, error) { return openEGL(platform, device) },
	}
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
	return &eglContext{display: display, context: context}, nil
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
