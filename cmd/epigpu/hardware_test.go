//go:build cgo && linux

package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/internal/testkit/standin"
	"github.com/epigpu/epigpu/shaders"
)

const (
	// These jobs are large enough for auto to take a GPU, given one thread.
	largeSoup     = "run gh --size 4096 --soup --steps 24 --seed 1"
	largeEnsemble = "run lattice --size 32 --beta .3 --gamma .3 --runs 5000 --seed 1"
	oneThread     = "GOMAXPROCS=1"
)

var digestLine = regexp.MustCompile(`digest +[0-9a-f]{16}`)

// expect checks how a command has ended, and that its messages are one line that matches a pattern, or none if that is empty.
func (o outcome) expect(t *testing.T, status int, pattern string) {
	t.Helper()
	lines := min(len(pattern), 1)
	if o.status != status || strings.Count(o.Rest, "\n") != lines || !regexp.MustCompile(pattern).MatchString(o.Rest) {
		t.Errorf("got exit %d and %q, want exit %d and %q", o.status, o.Rest, status, pattern)
	}
}

// expectCPUResult checks that a command has ended on the CPU, with the digest that it has there from the start.
func (m machine) expectCPUResult(o outcome, job string) {
	m.t.Helper()
	want := digestLine.FindString(m.succeed(job + " --backend cpu").stdout)
	if want == "" || !strings.Contains(o.stdout, want) || !strings.Contains(o.stdout, "\ncpu: ") {
		m.t.Errorf("want cpu and %q in\n%s", want, o.stdout)
	}
}

func TestAGPUThatComputesNothingIsCaught(t *testing.T) {
	testkit.Slow(t)
	m := newMachine(t, standin.Build(t).WithGPUs(standin.DiscreteAMD)...)
	for _, job := range []string{
		"run gh --size 64 --soup",
		"run gh --size 4096",
		"run lattice --size 64 --beta .3 --gamma .3 --runs 10",
		"run reedfrost --population 500 --p .0045 --runs 10000",
		"run reedfrost --population 500 --p .0045 --individuals",
		"run network --graph ba:n=100,m=2 --beta .3 --gamma .3",
		"run diffusion --size 64 --beta 1 --gamma .2 --diffusion I=1",
		"sweep lattice --size 64 --gamma .3 --vary beta=.1,.2",
		"compare gh --size 64",
	} {
		o := m.run(job + " --backend gpu")
		o.expect(t, 1, `^epigpu: on AMD Radeon Graphics \(navi21.* the GPU or its driver is faulty`)
		if o.stdout != "" || !o.AsksForResets {
			t.Errorf("%s printed %q, and has asked for resets is %v", job, o.stdout, o.AsksForResets)
		}
	}
	testkit.OK(t, os.WriteFile(filepath.Join(m.dir, "cases.csv"), []byte("time,I\n1,3\n2,5\n3,9\n"), 0o600))
	m.run("fit lattice --size 32 --beta .3 --gamma .3 --free beta --data cases.csv --backend gpu").expect(t, 1, "navi21.*faulty")

	check := m.run("devices --check")
	check.expect(t, 1, "")
	_, onGPU, _ := strings.Cut(check.stdout, "\ngpu: ")
	onGPU, _, _ = strings.Cut(onGPU, "\ncpu: ")
	if !strings.Contains(onGPU, "FAILED") || strings.Contains(onGPU, "  ok ") || strings.Contains(onGPU, "made the program fail") {
		t.Errorf("the check says:\n%s", onGPU)
	}
}

// Each of these is one wrong line in one kernel, as a faulty compiler might make it.
func TestAWrongKernelFailsItsKnownAnswer(t *testing.T) {
	m := hardware(t)
	const late = "version = 1\nmodel = 'lattice'\nsize = 64\nbeta = 0\ngamma = 0.1\n[[change]]\ntime = 2\nbeta = 0.4\n"
	testkit.OK(t, os.WriteFile(filepath.Join(m.dir, "late.toml"), []byte(late), 0o600))
	for _, c := range []struct{ job, find, replace string }{
		{"run gh --size 64 --soup", "carry &= row.plane[p];", ""},
		{"run gh --size 64 --soup --every 100", "sum.x |= infectious[w];", "sum.x |= 0u;"},
		{"run gh --size 2048", "#define REACH 8", "#define REACH 0"},
		{"run gh --size 1024 --soup", "pending &= ~accepted;", "pending = 0u;"},
		{"run lattice --size 1024 --beta .3 --gamma .3 --init I=5%", "left &= left - 1u;", "left &= left;"},
		{"run lattice --size 64 --beta 1e-9 --gamma 1e-9 --steps 1", "counter.w++;", ""},
		{"sweep lattice --size 64 --gamma .3 --vary beta=.1,.2", "firstThreshold = entry.firstThreshold;", "firstThreshold = 0;"},
		{"run reedfrost --population 500 --p .0045 --runs 5000", "most = max(most, outcomes);", ""},
		{"run reedfrost --population 500 --p .0045 --runs 50", "n -= decided;", "n -= decided / 2u;"},
		{"run network --graph ba:n=100,m=2 --beta .3 --gamma .3 --quarantine traced", "mark(FRONTIER + hop, NEIGHBOR(i), runs);", ""},
		{"run diffusion --size 64 --beta 1 --gamma .2 --diffusion I=1", "(above[l] + below[l])", "(above[l] + above[l])"},
		// In these, the wrong line has no effect on the first point or phase.
		{"sweep lattice --size 64 --gamma .3 --vary beta=0,.3", "return bits << 1 |", "return bits << 2 |"},
		{"sweep lattice --size 2048 --gamma .3 --steps 1 --vary beta=0,.3", "return bits << 1 |", "return bits << 2 |"},
		{"run late.toml", "return bits << 1 |", "return bits << 2 |"},
		{"sweep network --graph ba:n=100,m=2 --gamma .3 --vary beta=0,.3", "infected |= bernoulliPair", "infected &= bernoulliPair"},
		{"run late.toml --size 2048 --steps 4", "return bits << 1 |", "return bits << 2 |"},
		{"run diffusion --size 64 --beta 1 --gamma .2 --diffusion I=1e-9 --time 1", "(above[l] + below[l])", "(above[l] + above[l])"},
	} {
		t.Run(c.find, func(t *testing.T) {
			m.with("STANDIN_FIND="+c.find, "STANDIN_REPLACE="+c.replace).run(c.job+" --backend gpu").expect(t, 1, "^epigpu: on Pretend: .*faulty")
		})
	}
}

// dispatchesOf returns how many a command makes on a GPU that works.
func (m machine) dispatchesOf(job string) int {
	m.t.Helper()
	trace := m.succeed(job + " --backend gpu")
	waits, _ := trace.Waits()
	return len(trace.Events) - waits
}

func TestAGPUThatStopsHalfWayIsCaught(t *testing.T) {
	m := hardware(t)
	for _, job := range []string{
		"run gh --size 64 --soup --steps 400",
		"run gh --size 64 --soup --steps 400 --every 400",
		"run gh --size 2048 --steps 400",
		"run lattice --size 2048 --beta .9 --gamma .1 --steps 200",
		"run lattice --size 32 --beta .9 --gamma .1 --runs 20",
		"run reedfrost --population 500 --p .0045 --runs 2e6",
		"run reedfrost --population 500 --p .0045 --runs 1e6 --outcomes rows.csv",
		"run network --graph grid:side=30 --beta .5 --gamma .3",
		"run network --graph grid:side=600 --beta .5 --gamma .3 --steps 60",
		"run diffusion --size 64 --beta 1 --gamma .2 --diffusion I=1 --time 20",
	} {
		job += " --seed 1"
		stall := "STANDIN_STALL_AFTER=" + strconv.Itoa(m.dispatchesOf(job)*2/3)
		t.Run(job, func(t *testing.T) {
			m.with(stall).run(job+" --backend gpu").expect(t, 1, "^epigpu: on Pretend: .*not add up")
		})
	}
}

func TestTheLastCheckpointStandsAfterAFailure(t *testing.T) {
	m := hardware(t).with(oneThread)
	const job = "run lattice --size 2048 --steps 200 --seed 1" + denseSIRS
	const saving = " --checkpoint-every 1ms --checkpoint "
	m.succeed(job + " --backend gpu") // The later runs need no tuning.
	half := strconv.Itoa(m.dispatchesOf(job) - 100)
	for fault, message := range map[string]string{"STALL": "not add up", "RESET": "was reset"} {
		faulty := m.with("STANDIN_" + fault + "_AFTER=" + half)
		faulty.run(job+saving+fault+" --backend gpu").expect(t, 1, "^epigpu: on Pretend: .*"+message)
		m.expectCPUResult(m.succeed("resume "+fault+" --backend cpu"), job)
	}
	o := m.with("STANDIN_RESET_AFTER=" + half).run(job + saving + "auto")
	o.expect(t, 0, "^epigpu: note: --backend auto goes on with cpu: on Pretend: the GPU was reset")
	m.expectCPUResult(o, job)
}

func TestAutoGoesOnWithTheCPU(t *testing.T) {
	m := hardware(t).with(oneThread)
	working := m.run(largeSoup)
	working.expect(t, 0, "")
	if !strings.Contains(working.stdout, "\ngpu: Pretend") {
		t.Errorf("auto has not taken a GPU that works:\n%s", working.stdout)
	}
	stall := func(job string) string { return "STANDIN_STALL_AFTER=" + strconv.Itoa(m.dispatchesOf(job)-3) }
	for _, c := range []struct {
		job, why string
		env      []string
	}{
		{largeSoup, "cannot compile gh.comp", []string{"STANDIN_FIND=void clearStage", "STANDIN_REPLACE=+"}},
		{largeSoup, "not add up", []string{stall(largeSoup)}},
		{largeEnsemble, "not add up", []string{"STANDIN_STALL_AFTER=" + strconv.Itoa(m.dispatchesOf(largeEnsemble)*3/4)}},
	} {
		o := m.with(c.env...).run(c.job)
		o.expect(t, 0, "^epigpu: note: --backend auto goes on with cpu: on Pretend: .*"+c.why)
		m.expectCPUResult(o, c.job)
	}

	const sweep = "sweep lattice --size 32 --gamma .3 --runs 1000 --seed 1 --vary neighborhood=moore,von-neumann --vary beta=.3,.4,.5 --csv -"
	o := m.with("STANDIN_STALL_AFTER=150").run(sweep)
	if want := m.succeed(sweep + " --backend cpu").stdout; o.stdout != want || !strings.Contains(o.Rest, "goes on with cpu") {
		t.Errorf("got %s%s, want %s", o.Rest, o.stdout, want)
	}
}

func TestAutoOpensOnlyTheGPUThatItUses(t *testing.T) {
	testkit.Slow(t)
	library := standin.Build(t)
	m := newMachine(t, library.WithGPUs(standin.IntelXe, standin.DiscreteAMD)...).with(oneThread)
	if listed := m.succeed("devices").stdout; !regexp.MustCompile(`(?s)^gpu 0 [^\n]*navi21.*gpu 1 [^\n]*TGL`).MatchString(listed) {
		t.Errorf("the discrete GPU is not the first:\n%s", listed)
	}
	small := m.run("run gh --size 64 --soup")
	small.expect(t, 0, "^epigpu: note: --backend auto takes cpu: this job is too small")
	if len(small.Opened) > 0 {
		t.Errorf("a small job has opened %v", small.Opened)
	}
	// These GPUs compute nothing, so the note names the one that was taken.
	m.run(largeSoup).expect(t, 0, "goes on with cpu: on AMD.*navi21")
	for _, c := range []struct {
		visible, note string
		opened        []string
	}{
		{"0", "goes on with cpu: on Mesa Intel", []string{standin.IntelXe}},
		{"1", "goes on with cpu: on AMD", []string{standin.DiscreteAMD}},
		{"", "takes cpu: .*CUDA_VISIBLE_DEVICES= hides a GPU", nil},
	} {
		o := m.with("CUDA_VISIBLE_DEVICES=" + c.visible).run(largeSoup)
		o.expect(t, 0, c.note)
		if !slices.Equal(o.Opened, c.opened) {
			t.Errorf("with %q visible, it has opened %v", c.visible, o.Opened)
		}
	}
}

// These GPUs compute nothing, so a job that has found room fails its known answer.
func TestAnIntegratedGPUCountsSharedMemory(t *testing.T) {
	testkit.Slow(t)
	library := standin.Build(t)
	amd := newMachine(t, library.WithGPUs(standin.IntegratedAMD)...)
	const diffusion = "run diffusion --beta 1 --gamma .2 --diffusion I=1 --time 1 --backend gpu --size "
	amd.run("run gh --size 32768 --backend gpu").expect(t, 1, "faulty")
	amd.run(diffusion+"4200").expect(t, 1, "faulty")
	amd.run("run gh --size 131072 --backend gpu").expect(t, 1, "rembrandt.*not enough memory: this needs 17 GB and 9\\d\\d\\d MB is free")
	// Intel's driver has no texture of more than 1 GiB.
	newMachine(t, library.WithGPUs(standin.IntelXe)...).run(diffusion+"8200").expect(t, 1, "faulty")
}

func TestTheCheckCoversEveryShapeOnHardware(t *testing.T) {
	o := hardware(t).succeed("devices --check")
	for _, want := range []string{
		"gh, 1 word and 8 stages", "gh, skimming, 1 word and 1 stage", "lattice, 2 words and 1 stage", "lattice, in slabs", "diffusion, in slabs",
		"gh, in bands", "gh, by active tiles, in slabs", "rings, in textures", "network, in a sweep",
	} {
		if !regexp.MustCompile(`\n  ok .*` + want + `\n`).MatchString(o.stdout) {
			t.Errorf("%q is missing from\n%s", want, o.stdout)
		}
	}
	unused, err := fs.Glob(shaders.Files, "*.comp")
	testkit.OK(t, err)
	// The sampler's own kernel is only for tests.
	unused = slices.DeleteFunc(unused, func(file string) bool { return len(o.Threads(file)) > 0 || file == "sampler.comp" })
	if len(unused) > 0 {
		t.Errorf("the check runs none of %v", unused)
	}
}
