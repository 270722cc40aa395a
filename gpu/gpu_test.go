//go:build cgo

package gpu_test

import (
	"io/fs"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/gpu"
	"github.com/epigpu/epigpu/gpu/internal/gputest"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/shaders"
)

func TestOtherDrivers(t *testing.T) { gputest.OnOtherDrivers(t) }

// Package selfcheck finds the method in this way, and would leave the check out if it were not there.
func TestPortableGenerator(t *testing.T) {
	backend, _ := gputest.OpenUnproven(t)
	generator := public.Of(backend).(interface{ CheckGenerator() error })
	testkit.OK(t, generator.CheckGenerator())
}

func TestOptionsChooseAListedDevice(t *testing.T) {
	backend, _ := gputest.Open(t)
	devices, err := gpu.Devices()
	testkit.OK(t, err)
	if backend.Device() != devices[0].String() {
		t.Errorf("the default is %s, but the first device is %s", backend.Device(), devices[0])
	}
	for _, index := range []int{-1, len(devices)} {
		_, err := gpu.New(gpu.Options{Device: index})
		if err == nil || !strings.Contains(err.Error(), "there is no device") {
			t.Errorf("device %d of %d gave the error %v", index, len(devices), err)
		}
	}
}

func TestShadersPassTheValidator(t *testing.T) {
	testkit.Slow(t)
	testkit.Tools(t, "glslangValidator")
	validate := func(path string) {
		printed, err := exec.Command("glslangValidator", "-l", path).CombinedOutput()
		if err != nil {
			t.Errorf("%s", printed)
		}
	}
	for _, pattern := range []string{"*.comp", "*.vert", "*.frag"} {
		files, err := fs.Glob(shaders.Files, pattern)
		if err != nil || len(files) == 0 {
			t.Fatalf("found no %s, with the error %v", pattern, err)
		}
		for _, file := range files {
			validate(filepath.Join("..", "shaders", file))
		}
	}
	// Some kernels are also validated as the driver gets them.
	backend, device := gputest.Open(t)
	for _, p := range testkit.LatticePlans(t)[:8] {
		testkit.Run(t, backend, p)
	}
	for _, source := range device.Sources() {
		validate(testkit.File(t, "specialized.comp", source))
	}
}
