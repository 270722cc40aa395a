// Package standin lets tests see what real GPUs would do, on a machine with none. Its library, from the C files in driver, is
// preloaded into another process. There it can load Mesa's real compilers for AMD and Intel, count dispatches and waits on
// any driver, and make a GPU fail. It gives no times.
package standin

import (
	"embed"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/testkit"
)

//go:embed driver/*.c
var sources embed.FS

// These are the GPUs that it can stand in for. None of them runs anything.
const (
	DiscreteAMD   = "navi21"
	IntegratedAMD = "rembrandt" // It has 512 MiB of its own, and may use 8 GiB of the host's.
	IntelXe       = "tgl"
)

// A Library is the path of the compiled library.
type Library string

// Build compiles the library, for the length of a test.
func Build(t testing.TB) Library {
	t.Helper()
	const libdrmHeaders = "/usr/include/libdrm"
	if _, err := os.Stat(libdrmHeaders); err != nil || runtime.GOOS != "linux" {
		testkit.Lack(t, "Linux, with the headers of libdrm")
	}
	testkit.Tools(t, "cc")
	folder := t.TempDir()
	testkit.OK(t, os.CopyFS(folder, sources))
	path := filepath.Join(folder, "standin.so")
	compiler := exec.Command("cc", "-O1", "-Wall", "-Werror", "-shared", "-fPIC", "-I"+libdrmHeaders, "-o", path, "kernel.c", "opengl.c")
	compiler.Dir = filepath.Join(folder, "driver")
	if printed, err := compiler.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, printed)
	}
	return Library(path)
}

// WithGPUs returns the environment of a machine that has some of the GPUs, in that order. No compiler has a cache there, since
// it reports only on what it compiles.
func (l Library) WithGPUs(names ...string) []string {
	return []string{
		"LD_PRELOAD=" + string(l), "STANDIN_TRACE=1", "STANDIN_GPUS=" + strings.Join(names, ","),
		"GALLIUM_THREAD=0", "INTEL_NO_HW=1", "MESA_SHADER_CACHE_DISABLE=true",
	}
}

// AsHardware returns the environment of a machine on which llvmpipe passes for a GPU. Its results are real.
func (l Library) AsHardware() []string {
	return append([]string{"LD_PRELOAD=" + string(l), "STANDIN_TRACE=1"}, testkit.Drivers[testkit.Hardware]...)
}
