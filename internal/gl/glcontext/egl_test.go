//go:build cgo && (linux || freebsd)

package glcontext_test

import (
	"os"
	"strings"
	"testing"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/gl/glcontext"
)

// skipWithoutMesa skips a test that an error keeps from the software driver. In CI it fails instead.
func skipWithoutMesa(t *testing.T, err error) {
	t.Helper()
	if err == nil {
		return
	}
	if os.Getenv("CI") != "" {
		t.Fatalf("CI must have EGL and Mesa's software driver: %v", err)
	}
	t.Skipf("this test needs EGL and Mesa's software driver: %v", err)
}

// onThread makes some OpenGL calls on a thread.
func onThread(t *testing.T, thread *glcontext.Thread, calls func()) {
	t.Helper()
	err := thread.Do(func() error {
		calls()
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

// openSoftware opens a context of Mesa's software driver, and makes it current on a thread of its own.
func openSoftware(t *testing.T) (glcontext.Context, *glcontext.Thread) {
	t.Helper()
	t.Setenv("LIBGL_ALWAYS_SOFTWARE", "1")
	t.Setenv("GALLIUM_DRIVER", "llvmpipe")
	_, source, err := glcontext.EGL()
	skipWithoutMesa(t, err)

	thread := glcontext.NewThread()
	var context glcontext.Context
	t.Cleanup(func() {
		thread.Stop(func() {
			if context != nil {
				context.Release()
			}
		})
	})
	onThread(t, thread, func() { context, err = source.Open() })
	skipWithoutMesa(t, err)
	if err := thread.Do(context.MakeCurrent); err != nil {
		t.Fatal(err)
	}
	if err := thread.Do(func() error { return gl.InitWithProcAddrFunc(context.ProcAddress) }); err != nil {
		t.Fatal(err)
	}
	return context, thread
}

func TestEGLGivesACoreContextWithComputeShaders(t *testing.T) {
	_, thread := openSoftware(t)
	var renderer string
	var major, minor, profile, invocations int32
	onThread(t, thread, func() {
		renderer = gl.GoStr(gl.GetString(gl.RENDERER))
		gl.GetIntegerv(gl.MAJOR_VERSION, &major)
		gl.GetIntegerv(gl.MINOR_VERSION, &minor)
		gl.GetIntegerv(gl.CONTEXT_PROFILE_MASK, &profile)
		gl.GetIntegerv(gl.MAX_COMPUTE_WORK_GROUP_INVOCATIONS, &invocations)
	})
	if !strings.Contains(renderer, "llvmpipe") {
		t.Errorf("the renderer is %q, which is not what the environment asks for", renderer)
	}
	if 10*major+minor < 43 || profile != gl.CONTEXT_CORE_PROFILE_BIT {
		t.Errorf("the context is OpenGL %d.%d, with the profile mask %#x", major, minor, profile)
	}
	if invocations < 1024 { // OpenGL 4.3 requires this many.
		t.Errorf("a work group has at most %d invocations", invocations)
	}
}

func TestEachThreadKeepsItsOwnContext(t *testing.T) {
	_, first := openSoftware(t)
	_, second := openSoftware(t)
	onThread(t, first, func() { gl.ClearStencil(1) })
	onThread(t, second, func() { gl.ClearStencil(2) })
	for range 100 {
		for thread, want := range map[*glcontext.Thread]int32{first: 1, second: 2} {
			var got int32
			onThread(t, thread, func() { gl.GetIntegerv(gl.STENCIL_CLEAR_VALUE, &got) })
			if got != want {
				t.Fatalf("a context holds the value %d, want %d", got, want)
			}
		}
	}
}

// The EGL specification has eglMakeCurrent fail with EGL_BAD_ACCESS, 0x3002, if another thread has the context.
func TestAContextCannotBeCurrentOnTwoThreads(t *testing.T) {
	context, _ := openSoftware(t)
	other := glcontext.NewThread()
	defer other.Stop(func() {})
	if err := other.Do(context.MakeCurrent); err == nil || !strings.Contains(err.Error(), "0x3002") {
		t.Errorf("got the error %v", err)
	}
}
