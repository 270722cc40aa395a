package selfcheck

import (
	"errors"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/gpu"
	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

func TestEveryModelOfTheGPUIsChecked(t *testing.T) {
	checked := map[string]bool{}
	for _, scenario := range scenarios {
		name, _, _ := strings.Cut(scenario.keys, " ")
		checked[name] = true
	}
	for _, m := range model.Models() {
		if m.Backends[0] == backends.GPU && !checked[m.Name] {
			t.Errorf("%s runs on gpu, and has no scenario", m.Name)
		}
	}
}

func TestTheCPUPasses(t *testing.T) {
	testkit.Slow(t)
	r, err := Run(t.Context(), "epigpu test", backends.Choice{Threads: 1}, false)
	testkit.OK(t, err)
	var words strings.Builder
	r.Write(&words)
	if !r.Passed || strings.Count(words.String(), "  ok\t") != len(scenarios) || !strings.Contains(words.String(), "All kernels agree") {
		t.Errorf("got\n%s", &words)
	}
}

func TestAGPUThatCannotBeOpenedIsAnError(t *testing.T) {
	choice := backends.Choice{Context: func() (gpu.Context, error) { return nil, gpu.ErrNoDevice }}
	if _, err := Run(t.Context(), "epigpu test", choice, true); !errors.Is(err, gpu.ErrNoDevice) {
		t.Errorf("got %v", err)
	}
}

// A wrongSeed is a faulty back end, whose random numbers are those of another seed.
type wrongSeed struct{ engine.Backend }

func (wrongSeed) CheckGenerator() error { return errors.New("its words are wrong") }

func (b wrongSeed) NewRun(p *plan.Plan, schema ensemble.Schema) (engine.Run, error) {
	scenario := *p.Scenario
	scenario.Seed = new(int64(2))
	other, err := p.Planner.New(&scenario)
	if err != nil {
		return nil, err
	}
	return b.Backend.NewRun(other, schema)
}

func TestAFaultyBackEndFails(t *testing.T) {
	all := scenarios
	t.Cleanup(func() { scenarios = all })
	scenarios = []scenario{
		{kernels: "random start", keys: "gh size=20 soup=true steps=2"},
		{kernels: "fixed start", keys: "gh size=20 source=3,3 steps=2"},
	}
	r := NewReport("epigpu test")
	faulty := wrongSeed{public.Of(cpu.New(cpu.Options{Threads: 1}))}
	r.Check(t.Context(), faulty)
	if r.Passed {
		t.Error("it passed")
	}
	var words strings.Builder
	r.Write(&words)
	for _, want := range []string{
		"\nepigpu test\ncpu: " + faulty.Device() + "\n  FAILED\tphilox: its words are wrong",
		"\n  FAILED\trandom start: it differs from the reference first at step 0 of run 0, where cell",
		" (gh size=20 soup=true steps=2 seed=1)\n  ok\tfixed start\nSome kernels FAILED.",
	} {
		if !strings.Contains(words.String(), want) {
			t.Errorf("%q is missing from\n%s", want, &words)
		}
	}
}
