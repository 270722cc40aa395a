//go:build cgo && linux

package gpu_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/gpu"
	"github.com/epigpu/epigpu/gpu/internal/gputest"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

var embedded = []string{"lattice size=200 ", "network graph=ba:n=300,m=2 quarantine=traced ", "diffusion size=100 diffusion=I=1 "}

func TestEmbeddedFromAnyGoroutine(t *testing.T) {
	opened, _ := gputest.Open(t)
	var users sync.WaitGroup
	for _, backend := range []model.Backend{opened, cpu.New(cpu.Options{})} {
		for _, keys := range embedded {
			simulation, err := backend.Open(testkit.Plan(t, keys+"init=I=5% "+testkit.SIRS).Scenario)
			testkit.OK(t, err)
			ctx, cancel := context.WithCancel(t.Context())
			stopped := make(chan struct{})
			users.Go(func() {
				defer close(stopped)
				if err := simulation.Advance(ctx, 1e8); !errors.Is(err, context.Canceled) {
					t.Errorf("a canceled run gave %v", err)
				}
			})
			users.Go(func() {
				for simulation.Time() < 3 {
					runtime.Gosched()
				}
				changing := simulation.Set("gamma", 0.25)
				cancel()
				<-stopped
				moving := simulation.Advance(t.Context(), 2)
				_, reading := simulation.State()
				digest, hashing := simulation.Digest()
				again, err := backend.Run(t.Context(), simulation.Scenario())
				err = errors.Join(changing, moving, reading, hashing, err, simulation.Close())
				if err != nil || again.Digest != digest {
					t.Errorf("%s on %s does not repeat: %v", keys, backend.Name(), err)
				}
				if simulation.Advance(t.Context(), 1) == nil {
					t.Error("a closed simulation moved")
				}
			})
		}
	}
	users.Wait()
}

// holdings returns the process's open files, threads and goroutines, and its resident megabytes.
func holdings(t *testing.T) (handles, megabytes int) {
	debug.FreeOSMemory()
	files, _ := os.ReadDir("/proc/self/fd")
	threads, _ := os.ReadDir("/proc/self/task")
	sizes, err := os.ReadFile("/proc/self/statm")
	testkit.OK(t, err)
	pages, _ := strconv.Atoi(strings.Fields(string(sizes))[1])
	return len(files) + len(threads) + runtime.NumGoroutine(), pages * os.Getpagesize() >> 20
}

func TestThousandOpensLeakNothing(t *testing.T) {
	testkit.Slow(t)
	opened, device := gputest.Open(t)
	cycle := func(times int) {
		for i := range times {
			backend := opened
			if i%10 == 9 { // Every tenth has a context of its own.
				fresh, err := gpu.New(gpu.Options{})
				testkit.OK(t, err)
				backend = fresh
			}
			simulation, err := backend.Open(testkit.Plan(t, embedded[i%len(embedded)]+testkit.SIRS).Scenario)
			testkit.OK(t, err)
			testkit.OK(t, errors.Join(simulation.Advance(t.Context(), 1), simulation.Close()))
			if backend != opened {
				testkit.OK(t, backend.Close())
			}
		}
	}
	cycle(60)
	handles, megabytes := holdings(t)
	cycle(1000)
	nowHandles, nowMegabytes := holdings(t)
	if nowHandles > handles+8 || nowMegabytes > megabytes+30 {
		t.Errorf("files, threads and goroutines went from %d to %d, and memory from %d to %d MB", handles, nowHandles, megabytes, nowMegabytes)
	}
	testkit.OK(t, device.Do(func() error {
		for id := range uint32(20_000) {
			if gl.IsTexture(id) || gl.IsBuffer(id) || gl.IsFramebuffer(id) {
				return errors.New("an OpenGL object is left")
			}
		}
		return nil
	}))
}

// The example is built as the test of another module, which can reach only what is exported. Both it and
// the use from several goroutines run under the race detector.
func TestEmbeddingUnderTheRaceDetector(t *testing.T) {
	testkit.Slow(t)
	root, err := filepath.Abs("..")
	testkit.OK(t, err)
	other := t.TempDir()
	for _, file := range []string{"example_test.go", "../go.sum", "../go.mod"} {
		content, err := os.ReadFile(file)
		testkit.OK(t, err)
		text := string(content)
		if file == "../go.mod" {
			const module = "github.com/epigpu/epigpu"
			text = strings.Replace(text, module, "example.com/other", 1)
			text += fmt.Sprintf("\nrequire %s v0.0.0\nreplace %s => %q\n", module, module, root)
		}
		testkit.OK(t, os.WriteFile(filepath.Join(other, filepath.Base(file)), []byte(text), 0o600))
	}
	for dir, name := range map[string]string{other: "Example", ".": "TestEmbeddedFromAnyGoroutine"} {
		command := exec.Command("go", "test", "-race", "-count=1", "-v", "-run", "^"+name+"$", ".")
		command.Dir = dir
		printed, err := command.CombinedOutput()
		if err != nil || !strings.Contains(string(printed), "--- PASS: "+name) {
			t.Errorf("%v\n%s", err, printed)
		}
	}
}
