package live

import (
	"strings"
	"testing"
	"time"

	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
	"github.com/epigpu/epigpu/model"
)

const lockdown = `model = "ode"
	population = 1000
	beta = 0.6
	gamma = 0.2
	time = 10
	every = 1
	change = [{ time = 3, beta = 0.1 }]`

func TestAScheduledChangeSaysThatItMovedItsSlider(t *testing.T) {
	watch(t, Setup{Plan: testkit.Scenario(t, lockdown)}, func(v *viewer) {
		f := v.steps(2)
		plantest.Equal(v.t, "the marks", f.Schedule, []ScheduledChange{{Time: 3, Label: "beta 0.1"}})
		if len(f.Moved) != 0 || f.Notice != "" || !strings.HasPrefix(f.Reproduction, "R0 = 3; a case now infects 2.9") {
			v.t.Errorf("before the change, the lesson is %+v", f.Lesson)
		}
		f = v.steps(2)
		if f.Moved["beta"] != "moved by a scheduled change at time 3" || f.Notice == "" || !strings.HasPrefix(f.Reproduction, "R0 = 0.5;") {
			v.t.Errorf("after it, the lesson is %+v", f.Lesson)
		}
		v.slide("beta", 0.4)
		if f = v.look(); len(f.Moved) != 0 || len(f.Schedule) != 1 {
			v.t.Errorf("after a move of the user's, the lesson is %+v", f.Lesson)
		}
	})
}

func TestValuesAreTypedAndReset(t *testing.T) {
	watch(t, Setup{Plan: testkit.Scenario(t, lockdown)}, func(v *viewer) {
		values := func() []float64 { return []float64{v.slider("beta").Value, v.slider("gamma").Value} }
		v.steps(4)
		v.TypeValue(v.slider("beta"), "2,5")
		v.TypeValue(v.slider("gamma"), "1/8")
		plantest.Equal(v.t, "typed", values(), []float64{2.5, 0.125})
		for _, bad := range []string{"-1", "much", "inf"} {
			v.TypeValue(v.slider("gamma"), bad)
			if message := v.look().Message; !strings.HasPrefix(message, "gamma: ") {
				v.t.Errorf("%s gives the message %q", bad, message)
			}
		}
		v.ResetSliders("gamma")
		plantest.Equal(v.t, "with one reset", values(), []float64{2.5, 0.2})
		v.ResetSliders()
		plantest.Equal(v.t, "with all reset", append(values(), v.look().Time), []float64{0.1, 0.2, 4})
		checkReplay(v)
		v.Restart(false)
		plantest.Equal(v.t, "after a restart", values(), []float64{0.6, 0.2})
	})
}

func TestQuarantineAndDiffusionHaveSliders(t *testing.T) {
	rings := testkit.Plan(t, "network graph=grid:side=9 beta=.5 gamma=.3 quarantine=traced immunize=random immunize-share=.1")
	watch(t, Setup{Plan: rings}, func(v *viewer) {
		v.slide("beta", 0.9)
		v.slide("quarantine-factor", 0.25)
		v.slide("immunize-share", 0.5)
		v.TypeValue(v.slider("quarantine-steps"), "inf")
		v.steps(3)
		s := checkReplay(v).Scenario
		got := []float64{s.Parameters["beta"], *s.QuarantineFactor, *s.ImmunizeShare, float64(*s.QuarantineSteps)}
		plantest.Equal(v.t, "the saved keys", got, []float64{0.9, 0.25, 0.5, model.Endless})
		v.ResetSliders()
		plantest.Equal(v.t, "after a reset", v.look().Sliders, rings.Rule.Sliders(rings, 0))
	})
	watch(t, Setup{Plan: testkit.Plan(t, "diffusion size=8 beta=1 gamma=.1 diffusion=I=1")}, func(v *viewer) {
		v.slide("diffusion.I", 40) // The first time step would not be stable with this.
		v.steps(3)
		plantest.Equal(v.t, "the coefficient", checkReplay(v).Scenario.Diffusion["I"], 40)
	})
}

func TestAPaintAtTheEndLetsTheRunGoOn(t *testing.T) {
	for _, keys := range []string{
		"lattice size=9 beta=.9 gamma=.1 steps=2",
		"gh size=9 steps=2",
		"reedfrost population=81 p=.05 individuals=true steps=2",
		"network graph=grid:side=9 beta=.9 gamma=.1 steps=2",
		"contact graph=grid:side=9 beta=.9 gamma=.1 time=2 every=1",
		"metapop graph=cities:n=9 beta=.9 gamma=.1 time=2 every=1",
		"metapop graph=cities:n=9 beta=.9 gamma=.1 time=2 every=1 deterministic=true",
		"diffusion size=9 beta=.9 gamma=.1 diffusion=I=1 time=2 every=1",
	} {
		watch(t, Setup{Plan: testkit.Plan(t, keys)}, func(v *viewer) {
			if f := v.steps(4); f.Time != 2 || !f.Ended {
				v.t.Fatalf("%s is at %v", keys, f.Time)
			}
			v.Paint("I", 1, Site{X: 1})
			if f := v.steps(2); f.Time != 4 {
				v.t.Errorf("after a paint, %s is at %v", keys, f.Time)
			}
			checkReplay(v)
			v.Restart(false)
			if f := v.steps(4); f.Time != 2 {
				v.t.Errorf("after a restart, %s goes to %v", keys, f.Time)
			}
		})
	}
}

func TestTheSpeedIsMeasuredInTheRunsOwnTime(t *testing.T) {
	var c clock
	start := time.Unix(1000, 0)
	// The steps of an ensemble grow: these are of 100, 200 and 300 runs.
	for i := range 4 {
		c.spend(start.Add(time.Duration(i)*200*time.Millisecond), 1, float64(100*i))
	}
	testkit.Near(t, "the rate", c.rate, 1000, 1e-9)
}
