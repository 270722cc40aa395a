package bench

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/testkit"
)

func TestAPythonPeerRunsOnOneThreadWithoutItsWrapper(t *testing.T) {
	// The interpreter checks that the script is there, and gives its arguments as its seconds and its result.
	python := mockProgram(t, "python", `[ -s "$1" ] && [ "$OMP_NUM_THREADS" = 1 ] || { echo broken >&2; exit 1; }
		echo "$2 $3"`)
	wrapper := mockProgram(t, "python3", "echo 1.2 "+python)
	t.Setenv("PATH", filepath.Dir(wrapper))
	t.Setenv("OMP_NUM_THREADS", "8")
	s := testSession(t, Options{})
	p, err := numPy.script("reedfrost", arguments("%g %d", 0.25, 70))(s, nil)
	testkit.OK(t, err)
	done, err := p.run()
	testkit.OK(t, err)
	if done.stepping != 0.25 || done.result.mean != 70 || s.report.Engines["NumPy"] != "NumPy 1.2, 1 thread" {
		t.Errorf("got %+v, from %q", done, s.report.Engines)
	}

	p, err = numPy.script("absent")(s, nil)
	testkit.OK(t, err)
	if _, err := p.run(); err == nil || !strings.Contains(err.Error(), "broken") {
		t.Errorf("a peer that fails gave %v", err)
	}
}

func TestGollysSteppingLeavesOutItsReading(t *testing.T) {
	const banner = "This is bgolly 3.3 Copyright 2005-2019 The Golly Gang.\n- bgolly -b front.rle\n"
	done, err := readGollyLog(banner + "5e-01 0\n0.625 pop 1\n1.5 2,048\n1.75 pop 32,744\n")
	testkit.OK(t, err)
	if done.stepping != 1.25 || done.result.mean != 32744 {
		t.Errorf("got %v seconds and %v cells", done.stepping, done.result.mean)
	}
	if _, err := readGollyLog(banner); err == nil {
		t.Error("a log without times was read")
	}
}

func TestTheRunsOfHolmesProgramFollowFromItsStandardError(t *testing.T) {
	// Of 101 outbreaks on one edge, 20 have the size 2. The mean is 121/101. The sample variance is
	// 20 * 81 / (101 * 100), and so the standard error is sqrt(20 * 81 / (101 * 100 * 101)) = 0.0398507.
	s := testSession(t, Options{Quick: true, Holme: mockProgram(t, "sir", `echo "avg. outbreak size: 1.19802 (0.0398507)"`)})
	workloads, err := contactWorkloads(s)
	testkit.OK(t, err)
	w := &workloads[0]
	if !strings.Contains(w.keys, " runs=101 ") {
		t.Errorf("epigpu is given %q", w.keys)
	}
	p, err := w.baselines[1](s, w)
	testkit.OK(t, err)
	done, err := p.run()
	testkit.OK(t, err)
	if done.result.mean != 1.19802 || done.stepping >= done.whole {
		t.Errorf("got %+v", done)
	}

	s.Holme = mockProgram(t, "sir", `echo "avg. outbreak size: 1 (0)"`)
	if _, err := contactWorkloads(s); err == nil {
		t.Error("the runs were found without a standard error")
	}
}
