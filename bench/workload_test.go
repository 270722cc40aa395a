package bench

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/testkit"
)

// mockEpigpu runs a script, and then prints a summary of 50 runs that took 2 seconds, with a final size of 100 +- 10.
func mockEpigpu(t *testing.T, digest, script string) string {
	t.Helper()
	summary := `{"runs": 50, "seconds": 2, "digest": "` + digest + `", "outcomes": {"final_size": {"mean": 100, "sd": 10}}}`
	return mockProgram(t, "epigpu", script+"\necho '"+summary+"'")
}

// mockPeer takes no time: it only says that it took a second.
func mockPeer(result float64) peer {
	return func(*session, *workload) (*program, error) {
		run := func() (execution, error) {
			return execution{stepping: 1, whole: 1, result: &estimate{mean: result}}, nil
		}
		return &program{name: "peer", run: run}, nil
	}
}

func mockWorkload(peers ...peer) *workload {
	return &workload{name: "work", keys: "mixed runs=50", unit: infections, result: finalSize, baselines: peers, onGPU: true}
}

func cpuSession(t *testing.T, options Options) *session {
	options.Quick = true
	s := testSession(t, options)
	s.backends = []engine.Backend{cpuOn(1)}
	return s
}

func TestProgramsTakeTurnsUntilTheirBudgetsAreSpent(t *testing.T) {
	for repeats, want := range map[int]string{0: "abc ab ab a a", 2: "abc abc"} {
		var order string
		taking := func(name string, seconds float64) *program {
			return &program{budget: 6 * time.Second, run: func() (execution, error) {
				order += name
				return execution{whole: seconds}, nil
			}}
		}
		programs := []*program{taking(" a", 0.1), taking("b", 2.5), taking("c", 60)}
		able, err := testSession(t, Options{Repeats: repeats}).alternate(&workload{}, programs)
		testkit.OK(t, err)
		if strings.TrimSpace(order) != want || len(able) != 3 {
			t.Errorf("with %d repeats, %d programs ran in the order %q, want %q", repeats, len(able), order, want)
		}
	}
}

func TestAPeerMustComeToTheSameResult(t *testing.T) {
	// The standard error of the difference is 10 sqrt(2 / 50) = 2, and five of those are 10.
	for _, c := range []struct {
		result, tolerance float64
		agrees            bool
	}{
		{result: 109, agrees: true},
		{result: 111},
		{result: 89},
		{result: 111, tolerance: 0.02, agrees: true},
		{result: 113, tolerance: 0.02},
	} {
		s := cpuSession(t, Options{Threads: 1, Program: mockEpigpu(t, "aa", "")})
		w := mockWorkload(mockPeer(c.result))
		w.tolerance = c.tolerance
		err := s.timeWorkload(w)
		isRefused := err != nil && strings.Contains(err.Error(), "did not do the same work")
		isCompared := len(s.report.Comparisons) == 1 && len(s.report.Checks) == 1
		if isRefused == c.agrees || isCompared != c.agrees {
			t.Errorf("%+v gave %v and %+v", c, err, s.report)
		}
	}
}

// softwareGPU stands in for the gpu back end, of which a workload needs only the name.
type softwareGPU struct{ engine.Backend }

func (softwareGPU) Name() string   { return "gpu" }
func (softwareGPU) Emulated() bool { return true }

func TestOnlyEqualThreadsAreCompared(t *testing.T) {
	t.Setenv("GOMAXPROCS", "")
	log := filepath.Join(t.TempDir(), "log")
	s := cpuSession(t, Options{
		Threads:    4,
		Device:     new(1),
		Program:    mockEpigpu(t, "aa", `echo "$GOMAXPROCS $*" >> `+log),
		OtherBuild: mockEpigpu(t, "aa", ""),
	})
	s.backends = append(s.backends, softwareGPU{})
	testkit.OK(t, s.timeWorkload(mockWorkload(mockPeer(100))))

	const wantCommands = `1 run mixed --runs=50 --backend=cpu --threads=1 --json
 run mixed --runs=50 --backend=cpu --threads=4 --json
 run mixed --runs=50 --backend=gpu --device=1 --json
`
	commands, err := os.ReadFile(log)
	testkit.OK(t, err)
	if string(commands) != wantCommands {
		t.Errorf("the commands were\n%s", commands)
	}
	var pairs []string
	for _, c := range slices.Concat(s.report.Comparisons, s.report.OtherComparisons) {
		pairs = append(pairs, c.Engine+" / "+c.Peer)
	}
	wantPairs := []string{
		"cpu, 1 thread / peer",
		"cpu, 1 thread / other build, cpu, 1 thread",
		"gpu on a software driver / other build, gpu on a software driver",
	}
	if !slices.Equal(pairs, wantPairs) || len(s.report.Comparisons) != 1 || len(s.report.Timings) != 6 {
		t.Errorf("the comparisons are %q, of %d timings", pairs, len(s.report.Timings))
	}
}

func TestWithoutCPUNoPeerIsTimed(t *testing.T) {
	s := cpuSession(t, Options{Program: mockEpigpu(t, "aa", "")})
	s.backends = []engine.Backend{softwareGPU{}}
	testkit.OK(t, s.timeWorkload(mockWorkload(mockPeer(100))))
	if len(s.report.Timings) != 1 || s.report.Comparisons != nil {
		t.Errorf("the report is %+v", s.report)
	}
}

func TestAnotherBuildMayRefuseWorkButNotDoOtherWork(t *testing.T) {
	timeBeside := func(otherBuild string) (*Report, error) {
		s := cpuSession(t, Options{Threads: 1, Program: mockEpigpu(t, "aa", ""), OtherBuild: otherBuild})
		return s.report, s.timeWorkload(mockWorkload())
	}
	r, err := timeBeside(mockEpigpu(t, "aa", "echo unknown flag >&2; exit 2"))
	testkit.OK(t, err)
	if len(r.Timings) != 1 || len(r.Skipped) != 1 || !strings.Contains(r.Skipped[0], "unknown flag") {
		t.Errorf("after a refusal, the report is %+v", r)
	}
	for want, otherBuild := range map[string]string{
		"but bb on other build": mockEpigpu(t, "bb", ""),
		"out of memory":         mockEpigpu(t, "aa", "echo out of memory >&2; exit 1"),
		"not the summary":       mockProgram(t, "epigpu", "echo {}"),
	} {
		if _, err := timeBeside(otherBuild); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnInterruptedWorkloadIsNotReported(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s := cpuSession(t, Options{Threads: 1, Program: mockEpigpu(t, "aa", ""), Progress: func(what string) {
		if what == "work on peer" {
			cancel()
		}
	}})
	s.ctx = ctx
	err := s.timeWorkload(mockWorkload(mockPeer(100)))
	if !errors.Is(err, context.Canceled) || s.report.Timings != nil {
		t.Errorf("got %v, and the timings %+v", err, s.report.Timings)
	}
}
