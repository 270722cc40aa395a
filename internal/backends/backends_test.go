package backends

import (
	"errors"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/gpu"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/model"
)

var (
	onGPU   = model.Model{Name: "cells", Backends: []string{GPU, CPU, Reference}}
	cpuOnly = model.Model{Name: "events", Backends: []string{CPU, Reference}}
)

// choose returns a choice of back ends on a machine that has no GPU.
func choose(names ...string) Choice {
	return Choice{Names: names, Context: func() (gpu.Context, error) { return nil, gpu.ErrNoDevice }}
}

func withThreads(threads int, c Choice) Choice {
	c.Threads = threads
	return c
}

func withDevice(c Choice) Choice {
	c.Device = new(0)
	return c
}

func TestOpenTakesTheBackEndThatTheFlagsMean(t *testing.T) {
	for _, c := range []struct {
		choice Choice
		model  model.Model
		want   string
	}{
		{choose(), onGPU, CPU},
		{choose(Auto), cpuOnly, CPU},
		{choose(CPU), onGPU, CPU},
		{choose(Reference), onGPU, Reference},
		{withThreads(3, choose()), onGPU, CPU},
		{withThreads(1, choose(Reference)), cpuOnly, Reference},
	} {
		b, err := c.choice.Open(c.model, Work{})
		if err != nil {
			t.Fatalf("%v: %v", c.choice.Names, err)
		}
		if b.Name() != c.want || c.choice.Threads == 3 && !strings.Contains(b.Device(), "3 threads") {
			t.Errorf("%v opens %s (%s), want %s", c.choice.Names, b.Name(), b.Device(), c.want)
		}
		Close(b)
	}
}

func TestAutoLooksForAGPUOnlyIfItCouldBeUsed(t *testing.T) {
	for _, c := range []struct {
		threads int
		model   model.Model
		want    bool
	}{{0, onGPU, true}, {2, onGPU, false}, {0, cpuOnly, false}} {
		looked := false
		choice := Choice{Threads: c.threads, Context: func() (gpu.Context, error) {
			looked = true
			return nil, gpu.ErrNoDevice
		}}
		if _, err := choice.Open(c.model, Work{}); err != nil || looked != c.want {
			t.Errorf("%s on %d threads: it looked is %v, with the error %v", c.model.Name, c.threads, looked, err)
		}
	}
}

func TestAGPUThatWasAskedForIsNotReplaced(t *testing.T) {
	for _, choice := range []Choice{choose(GPU), withDevice(choose())} {
		if _, err := choice.Open(onGPU, Work{}); !errors.Is(err, gpu.ErrNoDevice) {
			t.Errorf("to run, %v gives %v", choice.Names, err)
		}
		if _, err := choice.Several(onGPU, func(string) {}); !errors.Is(err, gpu.ErrNoDevice) {
			t.Errorf("to compare, %v gives %v", choice.Names, err)
		}
	}
}

func TestFlagsThatWouldBeIgnoredAreRefused(t *testing.T) {
	for _, c := range []struct {
		choice Choice
		model  model.Model
		want   string
	}{
		{choose("references"), onGPU, "did you mean reference"},
		{choose(GPU), cpuOnly, "events does not run on gpu; choose cpu or reference"},
		{choose(CPU, CPU), onGPU, "cpu is given twice"},
		{choose(CPU, Reference), onGPU, "name one back end"},
		{withDevice(choose(CPU)), onGPU, "only the gpu back end takes a device"},
		{withDevice(choose()), cpuOnly, "only the gpu back end takes a device"},
		{withThreads(1, choose(GPU)), onGPU, "only the cpu back end takes a number of threads"},
		{withThreads(2, choose(Reference)), onGPU, "only the cpu back end takes a number of threads"},
		{withThreads(2, withDevice(choose())), onGPU, "with --device the gpu back end runs"},
	} {
		if _, err := c.choice.Open(c.model, Work{}); !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestComparisonsHaveTheReferenceLast(t *testing.T) {
	for _, c := range []struct {
		choice   Choice
		model    model.Model
		warnings int
	}{
		{choose(), onGPU, 1},
		{choose(), cpuOnly, 0},
		{choose(CPU), onGPU, 0},
		{choose(Reference, CPU), onGPU, 0},
	} {
		warnings := 0
		opened, err := c.choice.Several(c.model, func(string) { warnings++ })
		if err != nil || len(opened) != 2 || opened[0].Name() != CPU || opened[1].Name() != Reference || warnings != c.warnings {
			t.Errorf("%v on %s gives %v, %v and %d warnings", c.choice.Names, c.model.Name, opened, err, warnings)
		}
		Close(opened...)
	}
	if got := strings.Join(choose(CPU, GPU).namesToCompare(onGPU), ","); got != "gpu,cpu" {
		t.Errorf("two names give %s", got)
	}
	if _, err := choose(Reference).Several(onGPU, nil); !errors.Is(err, fault.ErrInput) {
		t.Errorf("the reference alone gives %v", err)
	}
}

func TestASlurmTaskKeepsToItsCPUs(t *testing.T) {
	const before = 4
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, c := range []struct {
		slurm, goLimit, mesa string
		threads              int
		want                 int
		wantMesa             string
		warns                bool
	}{
		{want: before},
		{slurm: "3", want: 3, wantMesa: "3"},
		{slurm: "6", want: 6, wantMesa: "6"},
		{slurm: "6", goLimit: "4", want: 4, wantMesa: "4"},
		{slurm: "3", threads: 5, want: 5, wantMesa: "5"},
		{slurm: "3", mesa: "1", want: 3, wantMesa: "1"},
		{slurm: "many", want: before, warns: true},
		{slurm: "0", want: before, warns: true},
		{slurm: "many", threads: 2, want: 2, wantMesa: "2"},
	} {
		t.Setenv("SLURM_CPUS_PER_TASK", c.slurm)
		t.Setenv("GOMAXPROCS", c.goLimit)
		t.Setenv("LP_NUM_THREADS", c.mesa)
		runtime.GOMAXPROCS(before)
		warned := false
		HonorSlurm(c.threads, func(string) { warned = true })
		got, mesa := runtime.GOMAXPROCS(0), os.Getenv("LP_NUM_THREADS")
		if got != c.want || mesa != c.wantMesa || warned != c.warns {
			t.Errorf("%+v gives %d threads and %q for Mesa; warned is %v", c, got, mesa, warned)
		}
	}
}
