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
	if _, err := Run(t.Context(), Options{Suites: []string{"latice"}}); !errors.Is(err, fault.ErrInput) {
		t.Errorf("an unknown suite gave %v", err)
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
	// Three things are missing here, and each is noted once: Holme's program, epigpu's path, and a display.
	if len(r.Skipped) != 3 {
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

func TestThePythonPeersReportIsTakenOver(t *testing.T) {
	// The mock gives its number of repeats and its argument as rates, and checks that the script is there.
	python := mockProgram(t, "python3", `[ -s "$1" ] && [ -z "$OPENBLAS_NUM_THREADS" ] || { echo broken >&2; exit 1; }
		echo "{\"version\": \"1.2\", \"rates\": [$2, $3, 5]}"`)
	t.Setenv("PATH", filepath.Dir(python))
	t.Setenv("OPENBLAS_NUM_THREADS", "1")
	s := newSession(t, Options{Repeats: 3})
	testkit.OK(t, s.timePython(Measurement{Engine: "NumPy"}, "mixed", "70"))
	want := Measurement{Engine: "NumPy", Value: 5, Least: 3, Most: 70}
	if s.report.Measurements[0] != want || s.report.Engines["NumPy"] != "1.2" {
		t.Errorf("the report is %+v", s.report)
	}
	if err := s.timePython(Measurement{Engine: "NumPy"}, "absent"); err == nil || !strings.Contains(err.Error(), "broken") {
		t.Errorf("a peer that fails gave %v", err)
	}
}

func TestTheRunsOfHolmesProgramFollowFromItsStandardError(t *testing.T) {
	// Of 101 outbreaks on one edge, 20 have the size 2. The mean is 121/101. The sample variance is
	// 20 * 81 / (101 * 100), and so the standard error is sqrt(20 * 81 / (101 * 100 * 101)) = 0.0398507.
	s := newSession(t, Options{Holme: mockProgram(t, "sir", `echo "avg. outbreak size: 1.19802 (0.0398507)"`)})
	testkit.OK(t, s.timeHolme(Measurement{Engine: "sir"}, &testGraph{}))
	if got := s.report.Engines["sir"]; got != "101 runs, 1 thread" {
		t.Errorf("it is described as %q", got)
	}
}

func TestPeakMemoryIsThatOfTheChild(t *testing.T) {
	testkit.Slow(t)
	if runtime.GOOS != "linux" {
		t.Skip("memory is measured only on Linux")
	}
	// The shell holds a text of 20 MB, of which it may make a few copies.
	s := newSession(t, Options{Program: mockProgram(t, "epigpu", `text=$(yes | head -c 20000000); sleep 1; [ "$2" = gh ]`)})
	testkit.OK(t, s.peakMemory(Measurement{}, "gh"))
	if got := s.report.Measurements[0].Value; got < 20e6 || got > 200e6 {
		t.Errorf("the peak is %v bytes", got)
	}
	if err := s.peakMemory(Measurement{}, "other"); err == nil {
		t.Error("a program that fails was measured")
	}
}
