package live

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
)

// everlasting is a lattice on which everyone stays infected.
const everlasting = "lattice size=8 disease=sis beta=1 gamma=0 init=I=100%"

// The speeds are those of the first release.
func TestEachModelStartsAtItsOwnSpeed(t *testing.T) {
	for keys, stepsASecond := range map[string]float64{
		"gh size=8":                                           60,
		"gh graph=grid:side=3":                                5,
		"lattice size=8" + sirs:                               60,
		"reedfrost population=9 p=.1":                         60,
		"reedfrost population=9 p=.1 individuals=true":        2,
		"network graph=grid:side=3" + sirs:                    5,
		"contact graph=grid:side=3 every=1" + sirs:            10,
		"metapop graph=cities:n=4 every=1" + sirs:             10,
		"mixed population=9 runs=1 every=1" + sirs:            60,
		"ode population=9 every=1" + sirs:                     60,
		"diffusion size=8 diffusion=I=.1 every=1 dt=1" + sirs: 60,
	} {
		watch(t, Setup{Plan: testkit.Plan(t, keys)}, func(v *viewer) {
			if speed := v.look().Speed; speed != stepsASecond {
				v.t.Errorf("%s starts at %v a second, want %v", keys, speed, stepsASecond)
			}
		})
	}
}

func TestARunKeepsToItsSpeed(t *testing.T) {
	watch(t, Setup{Plan: testkit.Plan(t, everlasting), Endless: true}, func(v *viewer) {
		// stepsIn lets the run go for a while, once it has spent the steps that it starts with.
		stepsIn := func(d time.Duration) float64 {
			before := v.look().Time
			time.Sleep(d)
			return v.look().Time - before
		}
		if steps := stepsIn(time.Minute); steps != 0 {
			v.t.Errorf("it made %v steps while paused", steps)
		}
		v.TogglePause()
		if f := v.look(); f.Paused || f.Time > 1+60/10 {
			v.t.Errorf("it is paused, or made up for the pause: step %v", f.Time)
		}
		testkit.Near(v.t, "the steps in 2 seconds at 60", stepsIn(2*time.Second), 120, 1)
		testkit.Near(v.t, "the measured speed", v.look().Rate, 60, 0.1)
		v.ChangeSpeed(-3)
		testkit.Near(v.t, "the steps in 2 seconds at 10", stepsIn(2*time.Second), 20, 1)
		v.ChangeSpeed(-100)
		testkit.Near(v.t, "the steps in 20 seconds at the lowest speed", stepsIn(20*time.Second), 20, 1)
		before := v.look().Time
		if f := v.steps(1); !f.Paused || f.Time != before+1 || stepsIn(time.Minute) != 0 {
			v.t.Errorf("a step from %v went to %v, or did not pause", before, f.Time)
		}
	})
}

func TestARunEndsAtItsLengthOrWithItsEpidemic(t *testing.T) {
	// With beta 0 and gamma 1, the one case recovers in the first step.
	const fleeting = "lattice size=8 beta=0 gamma=1"
	for _, c := range []struct {
		setup Setup
		want  float64
	}{
		{Setup{Plan: testkit.Plan(t, everlasting+" steps=25")}, 25},
		{Setup{Plan: testkit.Plan(t, fleeting+" steps=25")}, 25},
		{Setup{Plan: testkit.Plan(t, fleeting), Endless: true}, 1},
		// A lone cell of the automaton is infectious for 2 steps, and then immune for 3.
		{Setup{Plan: testkit.Plan(t, "gh size=1 boundary=closed infectious-steps=2 immune-steps=3 stage=1"), Endless: true}, 5},
		// I = 10 exp(-t) falls below a millionth of 100 people at t = ln 100000 = 11.5.
		{Setup{Plan: testkit.Plan(t, "ode population=100 init=I=10 beta=0 gamma=1 every=1"), Endless: true}, 12},
		{Setup{Plan: testkit.Plan(t, "reedfrost population=9 p=.1 runs=12")}, 12},
	} {
		watch(t, c.setup, func(v *viewer) {
			if v.look().Ended {
				v.t.Errorf("%s has ended at its start", c.setup.Plan.Title())
			}
			v.ChangeSpeed(-100) // At a step a second it goes one step at a time, and cannot overshoot.
			v.TogglePause()
			time.Sleep(time.Minute)
			if f := v.look(); !f.Ended || f.Time != c.want {
				v.t.Errorf("%s is at %v, and should have ended at %v", c.setup.Plan.Title(), f.Time, c.want)
			}
		})
	}
}

func TestTheTopSpeedNeedsNoClock(t *testing.T) {
	watch(t, Setup{Plan: testkit.Plan(t, everlasting+" steps=3000")}, func(v *viewer) {
		v.ChangeSpeed(100)
		v.TogglePause()
		if f := v.look(); f.Time != 3000 || !math.IsInf(f.Speed, 1) {
			v.t.Errorf("it is at step %v, at a speed of %v", f.Time, f.Speed)
		}
	})
}

func TestPlayReturnsWhatWasWatchedOrTheChosenLength(t *testing.T) {
	for endless, wantSteps := range map[bool]int{true: 3, false: 50} {
		watch(t, Setup{Plan: testkit.Plan(t, everlasting+" steps=50"), Endless: endless}, func(v *viewer) {
			v.steps(3)
			v.Paint("S", 0, Site{})
			v.look()
			if watched := v.stop(); watched.Steps != wantSteps || len(watched.Paints) != 1 {
				v.t.Errorf("the plan has %d steps and %d paints, want %d and 1", watched.Steps, len(watched.Paints), wantSteps)
			}
		})
	}
}

func TestRestartKeepsSlidersAndDropsPaints(t *testing.T) {
	p := testkit.Scenario(t, `model = "lattice"
		size = 20
		beta = 0.5
		gamma = 0.1
		init = { I = "20%" }
		change = [{ time = 1, gamma = 0.9 }]`)
	watch(t, Setup{Plan: p}, func(v *viewer) {
		first := slices.Clone(v.look().Pictures[0].Grid.Words)
		v.steps(2)
		v.slide("beta", 0.25)
		v.Paint("R", 2, Site{X: 4, Y: 4})
		v.Restart(false)
		f := v.look()
		s := f.Plan.Scenario
		if f.Time != 0 || !slices.Equal(f.Pictures[0].Grid.Words, first) || len(f.Curves.Lines[0].X) != 1 {
			v.t.Errorf("after a restart it is at step %v, or has other cells, or has kept its curves", f.Time)
		}
		if s.Parameters["beta"] != 0.25 || s.Parameters["gamma"] != 0.1 || len(s.Changes) != 1 || len(s.Paints) != 0 {
			v.t.Errorf("after a restart the scenario is\n%s", s.TOML())
		}
		v.Restart(true)
		if f := v.look(); *f.Plan.Scenario.Seed == *s.Seed || slices.Equal(f.Pictures[0].Grid.Words, first) {
			v.t.Error("a restart with a new seed has the old seed, or the old cells")
		}
	})
}

func TestTheRangesOfSliders(t *testing.T) {
	for keys, want := range map[string][]plan.Slider{
		"lattice size=8 beta=.5 gamma=.25":               {{Key: "beta", Value: 0.5, Most: 1}, {Key: "gamma", Value: 0.25, Most: 1}},
		"ode population=9 beta=.5 gamma=2":               {{Key: "beta", Value: 0.5, Most: 2}, {Key: "gamma", Value: 2, Most: 8}},
		"contact graph=grid:side=3 beta=.5 gamma=2":      {{Key: "beta", Value: 0.5, Most: 1}, {Key: "gamma", Value: 2, Most: 8}},
		"reedfrost population=80 p=.02":                  {{Key: "p", Value: 0.02, Most: 0.1, Restarts: true}},
		"reedfrost population=80 p=.02 individuals=true": {{Key: "p", Value: 0.02, Most: 0.1}},
		"gh size=8 infectious-steps=2 immune-steps=3": {
			{Key: "infectious-steps", Value: 2, Least: 1, Most: 64, Restarts: true, Whole: true},
			{Key: "immune-steps", Value: 3, Most: 64, Restarts: true, Whole: true},
		},
	} {
		got := frameAt(t, simulate(t, testkit.Plan(t, keys)), 0).Sliders
		for i := range got {
			if got[i].Meaning == "" {
				t.Errorf("%s: %s has no meaning", keys, got[i].Key)
			}
			got[i].Meaning = ""
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s has the sliders %v, want %v", keys, got, want)
		}
	}
}

func TestARefusedControlIsAMessageUntilTheNext(t *testing.T) {
	watch(t, Setup{Plan: testkit.Plan(t, everlasting)}, func(v *viewer) {
		v.slide("beta", 7)
		if f := v.look(); !strings.Contains(f.Message, "beta") || f.Sliders[0].Value != 1 {
			v.t.Errorf("a probability of 7 gave the message %q, and the sliders %v", f.Message, f.Sliders)
		}
		v.Paint("Z", 1, Site{})
		v.PointAt(&Site{})
		if message := v.look().Message; !strings.Contains(message, `no compartment "Z"`) {
			v.t.Errorf("a paint of Z gave the message %q", message)
		}
		var told string
		v.Save(filepath.Join(v.t.TempDir(), "missing", "a.toml"), func(message string) { told = message })
		if message := v.look().Message; message != told || told == "" || strings.HasPrefix(told, "saved") {
			v.t.Errorf("a file that cannot be written gave %q and %q", message, told)
		}
		v.ShowMessage("100% done")
		if message := v.look().Message; message != "100% done" {
			v.t.Errorf("the message is %q", message)
		}
		if f := v.steps(1); f.Message != "" || f.Time != 1 {
			v.t.Errorf("after a step it is at %v, with the message %q", f.Time, f.Message)
		}
	})
}

func TestAFrameIsMadeOnlyWhenWantedAndNew(t *testing.T) {
	watch(t, Setup{Plan: testkit.Plan(t, everlasting), Endless: true}, func(v *viewer) {
		first := v.look().Number
		if again := v.look().Number; again != first {
			v.t.Errorf("frame %d followed frame %d, though nothing happened", again, first)
		}
		v.TogglePause()
		time.Sleep(time.Second)
		// One frame answers the request that was still open, and one the request of this look.
		if made := v.look().Number - first; made != 2 {
			v.t.Errorf("%d frames were made for two requests", made)
		}
	})
}

func TestFormatRate(t *testing.T) {
	for want, got := range map[string]string{
		"12 steps/s":         FormatRate("step", 12.3),
		"100 steps/s":        FormatRate("step", 100),
		"0.25 time units/s":  FormatRate("time", 0.25),
		"2.5 million runs/s": FormatRate("run", 2.5e6),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
