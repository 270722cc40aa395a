package bench

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/testkit"
)

// rows names the measurements of a report, and checks that each has a value.
func rows(t *testing.T, r *Report) (names []string) {
	t.Helper()
	for _, m := range r.Measurements {
		names = append(names, fmt.Sprintf("%s on %s at %d", m.Work, m.Engine, m.At))
		if !(m.Value > 0) {
			t.Errorf("there is no value in %+v", m)
		}
	}
	return names
}

func TestRunMeasuresOnlyWhatIsChosen(t *testing.T) {
	r, err := Run(t.Context(), Options{Suites: []string{"lattice"}, Backends: []string{"reference", "cpu"}, Sizes: []int{16}, Quick: true, NoPeers: true})
	testkit.OK(t, err)
	want := []string{
		"gh on cpu at 16", "gh on reference at 16", "gh on copy at 16", "gh, counted at each step on cpu at 16",
		"stochastic sirs on cpu at 16", "stochastic sirs on reference at 16",
	}
	if got := rows(t, r); !slices.Equal(got, want) || !r.Quick || r.Partial {
		t.Errorf("the rows are %q, in %+v", got, r)
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	program := mockProgram(t, "epigpu", "")
	for flag, options := range map[string]Options{
		"--only":        {Suites: []string{"latice"}},
		"--match":       {Suites: []string{"ode"}, Backends: []string{"cpu"}, Match: "soup"},
		"--sizes":       {Match: "soup", Sizes: []int{64}},
		"--no-peers":    {OtherBuild: program, NoPeers: true},
		"--other-build": {OtherBuild: program + "-absent"},
		"--holme":       {Holme: filepath.Dir(program)},
	} {
		options.Quick = true
		_, err := Run(t.Context(), options)
		if !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), flag) {
			t.Errorf("a fault in %s gave %v", flag, err)
		}
	}
}

func TestAnInterruptedRunKeepsWhatItHas(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r, err := Run(ctx, Options{Backends: []string{"cpu"}, Sizes: []int{16}, Quick: true, NoPeers: true, Progress: func(what string) {
		if what == "gh on copy" {
			cancel()
		}
	}})
	testkit.OK(t, err)
	if got := rows(t, r); !r.Partial || !slices.Equal(got, []string{"gh on cpu at 16"}) {
		t.Errorf("the rows are %q, and Partial is %v", got, r.Partial)
	}
}

func TestAllSuitesButTheHugeOneRunByDefault(t *testing.T) {
	testkit.Slow(t)
	t.Setenv("DISPLAY", "")
	r, err := Run(t.Context(), Options{Backends: []string{"cpu"}, Quick: true, NoPeers: true})
	testkit.OK(t, err)
	rows(t, r)
	for _, work := range []string{
		ghWork, countedWork, sirsWork, reedFrostWork, readingWork, betweennessWork, contactWork, growthWork, networkWork,
		plainSteps, quarantineSteps, sweepWork, mixedWork, diffusionWork, metapopWork, "gh, by threads", "gh, by states", windowWork,
	} {
		if r.largest(of(work, "cpu")) == 0 {
			t.Errorf("%q was not measured", work)
		}
	}
	if r.largest(of(hugeWork, "cpu")) != 0 {
		t.Error("the huge suite ran unasked")
	}
	// Four notes are due, each once: for Holme's program, for a display, and for the workloads and the memory, which
	// need epigpu's path.
	if len(r.Skipped) != 4 {
		t.Errorf("it skipped %q", r.Skipped)
	}
}

// mockProgram writes a shell script, in a folder of its own, and returns its path.
func mockProgram(t *testing.T, name, script string) string {
	t.Helper()
	testkit.Tools(t, "sh")
	path := filepath.Join(t.TempDir(), name)
	testkit.OK(t, os.WriteFile(path, []byte("#!/bin/sh\n"+script), 0o700))
	return path
}

func TestPeakMemoryIsThatOfTheChild(t *testing.T) {
	testkit.Slow(t)
	if runtime.GOOS != "linux" {
		t.Skip("memory is measured only on Linux")
	}
	// The shell holds a text of 20 MB, of which it may make a few copies.
	s := testSession(t, Options{Program: mockProgram(t, "epigpu", `text=$(yes | head -c 20000000); sleep 1; [ "$2" = gh ]`)})
	testkit.OK(t, s.peakMemory(Measurement{}, "gh"))
	if got := s.report.Measurements[0].Value; got < 20e6 || got > 200e6 {
		t.Errorf("the peak is %v bytes", got)
	}
	if err := s.peakMemory(Measurement{}, "other"); err == nil {
		t.Error("a program that fails was measured")
	}
}
