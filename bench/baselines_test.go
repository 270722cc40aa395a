package bench

import (
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/testkit"
)

func TestTheCLoops(t *testing.T) {
	testkit.Slow(t)
	testkit.Tools(t, "cc")
	t.Setenv("CC", "cc -Wall -Wextra -Werror")
	s := testSession(t, Options{})
	path, err := s.compiledBaselines()
	if err != nil {
		t.Fatalf("they do not compile without warnings: %q", s.report.Skipped)
	}
	var ring strings.Builder
	for v := range 500 {
		fmt.Fprintln(&ring, v, (v+1)%500)
	}
	var couples strings.Builder
	for v := range 100 {
		fmt.Fprintln(&couples, v, v+100)
	}
	for name, content := range map[string]string{
		"ring":    ring.String(),
		"couples": couples.String(),
		"pair":    "0 1\n",
		"odd":     "0 1 0\n",
		"text":    "0 1\nend\n",
		// A lattice of 5 by 5, with a case at stage 5 in a corner, and one with it in the opposite corner.
		"cells":    "\x05" + strings.Repeat("\x00", 24),
		"opposite": strings.Repeat("\x00", 24) + "\x05",
	} {
		testkit.OK(t, os.WriteFile(filepath.Join(s.folder, name), []byte(content), 0o600))
	}
	run := func(arguments string) (string, error) {
		printed, _, err := s.execute(process{words: append([]string{path}, strings.Fields(arguments)...), folder: s.folder})
		return printed, err
	}

	// Each tolerance for a random result is about four standard errors.
	for _, c := range []struct {
		arguments       string
		want, tolerance float64
	}{
		// After 2 steps, the 13 cells within 2 of the corner are not susceptible, of which 7 lie across the wrap.
		{arguments: "gh 5 2 cells", want: 25 - 13},
		{arguments: "gh 5 2 opposite", want: 25 - 13},
		// The first case is susceptible again after 4 steps, when the wave has reached every other cell.
		{arguments: "gh 5 4 cells", want: 1},
		// Certain infection reaches the 2 k^2 + 2 k + 1 cells within k = 10 steps, and in the end all of them.
		{arguments: "lattice 64 3 10 1 1", want: 221},
		{arguments: "lattice 8 3 100 1 1", want: 64},
		{arguments: "lattice 8 40000 1 .25 1", want: 1 + 4*.25, tolerance: 0.02},
		// On a lattice of 2 by 2, the first case meets each of two cells twice, and so infects it with the probability
		// q = 1 - 0.9^2 = 0.19 a step. It has a second step with the probability 0.75. In that step the last cell is
		// infected by each of the two with the probability q^2 = 0.0361.
		{arguments: "lattice 2 400000 2 .1 .25", want: 1 + 2*(0.19+0.75*0.81*0.19) + 1 - (1-0.0361)*(1-0.0361), tolerance: 0.006},
		// A third start infectious, of whom 0.8 stay so. A third start susceptible, and escape each of four neighbors
		// with the probability 1 - 0.3/3.
		{arguments: "lattice-sirs 1000 1 .3 .2 .1", want: 1e6 / 3 * (0.8 + 1 - math.Pow(0.9, 4)), tolerance: 2500},
		// With no infection, those who have recovered and lost their immunity stay susceptible.
		{arguments: "lattice-sirs 99 3 0 1 1", want: 0},
		{arguments: "network ring 500 3 1000 1 1 1", want: 500},
		// In the second step, half of the 100 are infectious. Each of the 400 others has two neighbors among 499 nodes,
		// and is infected by k first cases with the probability 1 - (1 - 0.5 * 0.4)^k.
		{arguments: "network ring 500 4000 2 .4 .5 1", want: 100 + 400*(2*100*399*0.2+100*99*0.36)/(499*498), tolerance: 0.4},
		// Among 100 couples, each of the 100 first cases has a susceptible partner with the probability
		// 100/199. It infects that with the probability beta / (1 - (1 - beta) (1 - gamma)) = 0.2 / 0.4.
		{arguments: "network couples 200 4000 1000 .2 .5 .25", want: 100 + 100*100.0/199*0.5, tolerance: 0.3},
		// The first case of two infects the other with the probability beta / (beta + gamma), where mixed halves beta.
		{arguments: "contact pair 2 40000 1 .5 2", want: 1.2, tolerance: 0.008},
		// On a ring, the outbreak goes k nodes or more in each direction with the probability 2^-k.
		{arguments: "contact ring 500 40000 1 1 1", want: 3, tolerance: 0.045},
		{arguments: "mixed-sir 2 1 40000 1e9 1 2", want: 1.2, tolerance: 0.008},
		// In SIS the pair then returns to one case, so the further infections are geometric, with the mean 0.2 / 0.8.
		{arguments: "mixed-sis 2 1 40000 1e9 1 2", want: 1.25, tolerance: 0.012},
		// Without recovery, the infection comes by the time 1 with the probability 1 - exp(-beta / 2).
		{arguments: "mixed-sis 2 1 40000 1 1 0", want: 2 - math.Exp(-0.5), tolerance: 0.01},
		// Without infection, the cases recover exponentially. With waning, SIRS rests at S = N gamma / beta and I / R = xi / gamma.
		{arguments: "ode 1000 100 5 .05 0 .2 0", want: 100 * (1 - math.Exp(-1)), tolerance: 1e-7},
		{arguments: "ode 1000 100 1000 .5 .5 .2 .1", want: 400, tolerance: 1e-7},
		// Diffusion keeps the sum of the infectious, of which 0.01 recover in each of 50 steps.
		{arguments: "diffusion 4 50 .05 0 .2", want: 1 - math.Pow(0.99, 50), tolerance: 1e-5},
		// After the first step I is 0.79 and S is 0.2 in the middle, and I is 0.05 and S is 0.95 in four cells. So the
		// sums of I at the start of three steps are 1, 0.99, and 0.99^2 + 0.05 (0.2 * 0.79 + 4 * 0.95 * 0.05).
		{arguments: "diffusion 9 3 .05 1 .2", want: 0.01 * (1 + 0.99 + 0.9801 + 0.05*0.348), tolerance: 1e-7},
	} {
		printed, err := run(c.arguments)
		testkit.OK(t, err)
		done, err := readSecondsAndResult(printed)
		testkit.OK(t, err)
		testkit.Near(t, c.arguments, done.result.mean, c.want, c.tolerance)
	}

	for arguments, want := range map[string]string{
		"":                             "usage",
		"lattice 8 1 1 .5":             "usage",
		"lattice 12 1 1 .5 .5":         "power of two",
		"lattice 8 1.5 1 .5 .5":        "not a whole number",
		"lattice 8 1 1 1.5 .5":         "must be from 0 to 1",
		"lattice 8 1 1 nan .5":         "not a number",
		"lattice 8x 1 1 .5 .5":         "not a number",
		"gh 5 1 absent":                "cannot be opened",
		"gh 6 1 cells":                 "too few cells",
		"gh 4 1 cells":                 "too many cells",
		"network ring 499 1 1 1 1 1":   "out of range",
		"network pair 2 1 1 1 1 1":     "must be from 100",
		"contact odd 2 1 1 1 1":        "not a list of pairs",
		"contact text 2 1 1 1 1":       "not a list of pairs",
		"ode 1000 100 1000 0 .5 .2 .1": "too short",
	} {
		_, err := run(arguments)
		exit, hasExited := errors.AsType[*exec.ExitError](err)
		if !hasExited || exit.ExitCode() != 2 || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", arguments, err, want)
		}
	}
}

func TestACompilerThatLacksAFlagIsGivenOthers(t *testing.T) {
	compiler := mockProgram(t, "cc", `case "$*" in *-march=*) exit 1 ;; esac`)
	t.Setenv("CC", compiler+" -pipe")
	s := testSession(t, Options{})
	_, err := s.compiledBaselines()
	testkit.OK(t, err)
	if got := s.report.Engines[cLoopName]; got != compiler+" -pipe -O3 -mcpu=native, 1 thread" {
		t.Errorf("the loops are described as %q", got)
	}
}

func TestWithoutAWorkingCompilerTheBenchmarkGoesOn(t *testing.T) {
	for compiler, want := range map[string]string{
		filepath.Join(t.TempDir(), "absent"):                "there is no C compiler",
		mockProgram(t, "cc", "echo no stdio.h >&2; exit 1"): "no stdio.h",
	} {
		t.Setenv("CC", compiler)
		options := Options{Suites: []string{"ode"}, Backends: []string{"cpu"}, Threads: 1, Quick: true, Program: mockEpigpu(t, "aa", "")}
		r, err := Run(t.Context(), options)
		testkit.OK(t, err)
		if len(r.Timings) != 2 || r.Comparisons != nil || len(r.Skipped) != 1 || !strings.Contains(r.Skipped[0], want) {
			t.Errorf("with %s, the report is %+v", compiler, r)
		}
	}
}
