//go:build cgo && linux

package main

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/internal/testkit/standin"
)

// A machine is a folder and an environment in which the stand-in driver watches the program.
type machine struct {
	t   *testing.T
	dir string
	env []string
}

// newMachine gives the program a cache of its own, and leaves Mesa's where it is.
func newMachine(t *testing.T, env ...string) machine {
	cache, err := os.UserCacheDir()
	testkit.OK(t, err)
	return machine{t: t, dir: t.TempDir(), env: append(env, "MESA_SHADER_CACHE_DIR="+cache, "XDG_CACHE_HOME="+t.TempDir())}
}

func (m machine) with(env ...string) machine {
	m.env = slices.Concat(m.env, env)
	return m
}

// An outcome is what a command has done.
type outcome struct {
	*standin.Trace
	stdout string
	status int
}

func (m machine) run(line string) outcome {
	m.t.Helper()
	command := epigpu(m.t, m.dir, strings.Fields(line)...)
	command.Env = append(command.Environ(), m.env...)
	var stdout, stderr strings.Builder
	command.Stdout, command.Stderr = &stdout, &stderr
	err := command.Run()
	if command.ProcessState == nil {
		m.t.Fatal(err)
	}
	return outcome{Trace: standin.Parse(stderr.String()), stdout: stdout.String(), status: command.ProcessState.ExitCode()}
}

// succeed is run for a command that must succeed.
func (m machine) succeed(line string) outcome {
	m.t.Helper()
	o := m.run(line)
	if o.status != 0 {
		m.t.Fatalf("%s: exit %d\n%s", line, o.status, o.Rest)
	}
	return o
}

// hardware returns a machine on which llvmpipe passes for a GPU.
func hardware(t *testing.T) machine {
	testkit.Slow(t)
	return newMachine(t, standin.Build(t).AsHardware()...)
}

const (
	busyThreads = 32768
	denseSIRS   = " --disease sirs --beta .3 --gamma .2 --xi .1 --init I=30% "
)

// launched returns how many of some dispatches have at least so many threads.
func launched(threads []int, least int) int {
	return len(slices.DeleteFunc(slices.Clone(threads), func(n int) bool { return n < least }))
}

// Each job has so many full dispatches of a kernel at least, and few others. Those include its miniatures'.
func TestDispatchesFillAGPU(t *testing.T) {
	m := hardware(t)
	for _, c := range []struct {
		job, kernel            string
		threads, full, smaller int
	}{
		{"run lattice --size 1024 --steps 20" + denseSIRS, "lattice.comp", busyThreads, 20, 5},
		{"run lattice --size 1024 --steps 20 --beta .5 --gamma .2", "lattice.comp", busyThreads, 20, 5},
		{"run lattice --size 16384x2048 --steps 3" + denseSIRS, "lattice.comp", busyThreads, 3, 20},
		{"run gh --size 1024 --soup --steps 40", "gh.comp", busyThreads / 2, 10, 5},
		{"run gh --size 1024 --soup --steps 300", "gh.comp", busyThreads / 2, 38, 20}, // This one is tuned.
		{"run gh --size 1024 --soup --steps 1", "start.comp", busyThreads, 2, 15},
		{"run gh --size 64 --soup --steps 40 --runs 1000", "gh.comp", busyThreads, 10, 5},
		{"run lattice --size 16 --steps 20 --runs 1000" + denseSIRS, "lattice.comp", busyThreads, 20, 5},
		{"run lattice --size 200 --steps 20 --runs 50" + denseSIRS, "lattice.comp", busyThreads, 20, 5},
		{"sweep lattice --size 64 --steps 20 --runs 10 --vary seed=1:100:1" + denseSIRS, "lattice.comp", busyThreads, 20, 5},
		{"run reedfrost --population 500 --p .0045 --runs 200000 --steps 20", "reedfrost.comp", busyThreads, 2, 10},
		{"sweep reedfrost --population 500 --runs 1000 --steps 15 --sampler fast --vary p=.001:.01:.0002", "reedfrost.comp", busyThreads, 1, 15},
		{"run diffusion --size 256 --beta 1 --gamma .2 --diffusion I=1 --dt .1 --time 1", "diffusion.comp", busyThreads, 10, 5},
	} {
		threads := m.succeed(c.job + " --backend gpu").Threads(c.kernel)
		if full := launched(threads, c.threads); full < c.full || len(threads)-full > c.smaller {
			t.Errorf("%s launches %s with %v threads", c.job, c.kernel, threads)
		}
	}
}

func TestEachPassOverAGraphFillsAGPU(t *testing.T) {
	m := hardware(t)
	const steps, miniatureDispatches = 3, 20
	for _, job := range []string{
		"run network --graph ba:n=30000,m=2 --beta .3 --runs 2048",
		"run network --graph ba:n=200,m=2 --beta .3 --runs 10000",
		"run network --graph ba:n=100000,m=2 --beta .3",
		"sweep network --graph grid:side=32 --runs 64 --vary beta=.1:.9:.05",
	} {
		trace := m.succeed(job + " --gamma .3 --init I=30% --quarantine traced --steps 3 --backend gpu --seed 1")
		for _, kernel := range []string{"exposure.comp", "network.comp", "spread.comp", "rings.comp", "census.comp"} {
			threads := trace.Threads(kernel)
			if full := launched(threads, busyThreads); full < steps || len(threads)-full > miniatureDispatches {
				t.Errorf("%s launches %s with %v threads", job, kernel, threads)
			}
		}
	}
}

func TestAnEnsembleSeldomWaits(t *testing.T) {
	trace := hardware(t).succeed("run lattice --size 64 --beta .3 --gamma .3 --runs 1000 --backend gpu --seed 1")
	if waits, _ := trace.Waits(); waits > 200 {
		t.Errorf("it waits %d times", waits)
	}
	// Half of these runs last for more than 140 steps.
	if threads := trace.Threads("lattice.comp"); launched(threads, busyThreads) < 140 || len(threads) > 300 {
		t.Errorf("it launches %v threads", threads)
	}
	// A span of this ensemble has at least 8 steps, and the second is launched before the first is read.
	first := slices.IndexFunc(trace.Events, func(e standin.Event) bool { return e.Threads >= busyThreads && e.Kernel.File == "lattice.comp" })
	if ahead := slices.IndexFunc(trace.Events[first:], func(e standin.Event) bool { return e.Kernel == nil }); ahead < 16 {
		t.Errorf("it waits after %d steps", ahead)
	}
}

func TestTheHostReadsOnlySums(t *testing.T) {
	m := hardware(t)
	// The final shares are read too, for the digest, so only the difference between two lengths is of the steps.
	const diffusion = "run diffusion --size 1024 --beta 1 --gamma .2 --diffusion I=1 --dt .1 --backend gpu --time "
	const moreSteps, bytesPerStep = 20, 64
	_, shorter := m.succeed(diffusion + "1").Waits()
	_, longer := m.succeed(diffusion + "3").Waits()
	if longer-shorter > moreSteps*bytesPerStep {
		t.Errorf("%d steps of diffusion read %d bytes", moreSteps, longer-shorter)
	}
	// A dispatch has at least 50,000 of these runs, and the state of each takes 16 bytes.
	for _, e := range m.succeed("run reedfrost --population 500 --p .0045 --runs 1e6 --backend gpu").Events {
		if e.Bytes > 250_000 {
			t.Errorf("Reed-Frost reads %d bytes at once", e.Bytes)
		}
	}
}
