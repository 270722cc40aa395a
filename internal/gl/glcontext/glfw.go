//go:build cgo && !egl

package glcontext

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"sync"
	"unsafe"

	"github.com/go-gl/glfw/v3.3/glfw"
)

// Hidden is the source that opens a hidden window, for systems without EGL.
var Hidden = Source{Via: "hidden GLFW window", Open: openHidden}

// ErrNoDisplay is the error for a system on which no window can be opened.
var ErrNoDisplay = errors.New("there is no display")

// StartGLFW initializes GLFW on the calling thread, which must make all windows from then on.
func StartGLFW() error {
	return guard(func() error {
		needsX11 := runtime.GOOS != "windows" && runtime.GOOS != "darwin"
		if needsX11 && os.Getenv("DISPLAY") == "" {
			return ErrNoDisplay
		}
		if err := glfw.Init(); err != nil {
			return err
		}
		glfw.DefaultWindowHints() // Init does not report a missing display, but this call then panics.
		return nil
	})
}

// NewWindow makes a hidden window with a core context of at least the version major.minor. Unless share is nil,
// the context shares its textures and buffers with that window's. If the driver can, it reports resets of the GPU.
func NewWindow(width, height, major, minor int, share *glfw.Window) (window *glfw.Window, err error) {
	for _, robustness := range []int{glfw.LoseContextOnReset, glfw.NoRobustness} {
		err = guard(func() error {
			glfw.WindowHint(glfw.ContextVersionMajor, major)
			glfw.WindowHint(glfw.ContextVersionMinor, minor)
			glfw.WindowHint(glfw.OpenGLProfile, glfw.OpenGLCoreProfile)
			glfw.WindowHint(glfw.OpenGLForwardCompatible, glfw.True)
			glfw.WindowHint(glfw.ContextRobustness, robustness)
			glfw.WindowHint(glfw.Visible, glfw.False)
			window, err = glfw.CreateWindow(width, height, "epigpu", nil, share)
			if window == nil {
				return fmt.Errorf("the display's driver has no OpenGL %d.%d", major, minor)
			}
			return err
		})
		if err == nil {
			break
		}
	}
	return window, err
}

// guard turns the panics by which go-gl reports GLFW's errors into errors.
func guard(call func() error) (err error) {
	defer func() {
		switch raised := recover().(type) {
		case nil:
		case *glfw.Error:
			err = raised
			if raised.Code.String() == "NotInitialized" { // go-gl exports no constant for this code.
				err = ErrNoDisplay
			}
		default:
			panic(raised)
		}
	}()
	return call()
}

// OfWindow returns a window's context. Releasing it leaves the window to its owner.
func OfWindow(window *glfw.Window) Context { return windowContext{window: window} }

type windowContext struct {
	window  *glfw.Window
	destroy func() // destroy is nil if the window has another owner.
}

func (c windowContext) MakeCurrent() error {
	return guard(func() error {
		c.window.MakeContextCurrent()
		return nil
	})
}

func (windowContext) ProcAddress(name string) unsafe.Pointer { return glfw.GetProcAddress(name) }

func (c windowContext) Release() {
	glfw.DetachCurrentContext()
	if c.destroy != nil {
		c.destroy()
	}
}

// hiddenThread makes the hidden windows, because GLFW wants all its windows made on one thread. A library cannot have
// the main thread, but only macOS insists on that one, and macOS has no compute shaders.
var hiddenThread = sync.OnceValue(NewThread)

func openHidden() (Context, error) {
	if runtime.GOOS == "darwin" {
		return nil, errors.New("macOS has no compute shaders")
	}
	var window *glfw.Window
	err := hiddenThread().Do(func() (err error) {
		err = StartGLFW()
		if err != nil {
			return err
		}
		window, err = NewWindow(1, 1, 4, 3, nil)
		return err
	})
	if err != nil {
		return nil, err
	}
	destroy := func() {
		_ = hiddenThread().Do(func() error { // Do fails only on a stopped thread, and this one never stops.
			window.Destroy()
			return nil
		})
	}
	return windowContext{window: window, destroy: destroy}, nil
}
