package backends

import (
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/gpu"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

func TestOnlyLargeWorkGoesToAGPU(t *testing.T) {
	const sirs = "lattice disease=sirs beta=.3 gamma=.2 xi=.1 init=I=30% "
	const small, narrow = "too small to repay", "each step"
	for keys, want := range map[string]string{
		"gh size=64 soup=true":                                       small,
		"gh size=64 soup=true steps=1e8":                             narrow,
		"gh size=64 soup=true runs=1e5":                              "",
		"gh size=8192 soup=true":                                     "",
		sirs + "size=2048":                                           "",
		sirs + "size=100 steps=1e6":                                  narrow,
		"lattice size=16384 beta=.5 gamma=.2":                        "",
		"lattice size=16384 beta=.5 gamma=.2 steps=300":              small, // The outbreak has not got far.
		"lattice size=16384 beta=.1 gamma=.9":                        small, // It dies out.
		"lattice size=64 beta=.3 gamma=.3 runs=1e5":                  "",
		"reedfrost population=500 p=.0045 runs=1000":                 small,
		"reedfrost population=500 p=.0045 runs=1e8":                  "",
		"reedfrost population=1e8 p=2e-8 individuals=true":           "",
		"network graph=ba:n=30000,m=3 beta=.3 gamma=.3":              small,
		"network graph=ba:n=30000,m=3 beta=.3 gamma=.3 runs=2048":    "",
		"network graph=ba:n=30000,m=3 beta=.001 gamma=.3 runs=2048":  small,
		"diffusion size=32 beta=1 gamma=.2 diffusion=I=1 time=10":    small,
		"diffusion size=2048 beta=1 gamma=.2 diffusion=I=1 time=100": "",
	} {
		got := Work{Plans: []*plan.Plan{plantest.Plan(t, keys)}}.whyNotGPU(8)
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", keys, got, want)
		}
	}
}

func TestTheWorkOfPointsAndTrialsAddsUp(t *testing.T) {
	p := plantest.Plan(t, "lattice size=64 beta=.3 gamma=.3 runs=1000")
	one := []*plan.Plan{p}
	if (Work{Plans: one}).whyNotGPU(8) == "" || (Work{Plans: slices.Repeat(one, 100)}).whyNotGPU(8) != "" || (Work{Plans: one, Times: 100}).whyNotGPU(8) != "" {
		t.Error("a hundred points, or trials, go where one does")
	}
}

func TestAutoExplainsItselfOnlyWhereThereIsAGPU(t *testing.T) {
	defer func() { mayHaveHardware = gpu.MayHaveHardware }()
	work := Work{Plans: []*plan.Plan{plantest.Plan(t, "gh size=8")}}
	for _, hasGPU := range []bool{false, true} {
		mayHaveHardware = func() bool { return hasGPU }
		var notes []string
		choice := Choice{
			Tell: func(note string) { notes = append(notes, note) },
			Context: func() (gpu.Context, error) {
				t.Error("it opened a GPU for a tiny job")
				return nil, gpu.ErrNoDevice
			},
		}
		if b, err := choice.Open(onGPU, work); err != nil || b.Name() != CPU || (len(notes) == 1) != hasGPU {
			t.Errorf("with a GPU being %v, it gave the notes %q and the error %v", hasGPU, notes, err)
		}
	}
}
