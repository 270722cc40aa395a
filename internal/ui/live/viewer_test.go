package live

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"testing"
	"testing/synctest"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

func cpuBackend() engine.Backend       { return public.Of(cpu.New(cpu.Options{Threads: 1})) }
func referenceBackend() engine.Backend { return public.Of(cpu.Reference()) }

// A viewer stands in for the window, in front of a player that starts paused.
type viewer struct {
	*Player
	t *testing.T
	// stop ends the play, and returns the plan of what was watched.
	stop func() *plan.Plan
}

// watch runs a test under the fake clock of package synctest, so that time passes only while the test sleeps.
// The back end is cpu, unless the setup names some.
func watch(t *testing.T, setup Setup, test func(v *viewer)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		if setup.Backends == nil {
			setup.Backends = []engine.Backend{cpuBackend()}
		}
		ctx, cancel := context.WithCancel(t.Context())
		player, err := NewPlayer(ctx, setup, true, func() {})
		testkit.OK(t, err)
		defer player.Close()
		var watched *plan.Plan
		go func() {
			var err error
			if watched, err = player.Play(); err != nil {
				t.Error(err)
			}
		}()
		stop := func() *plan.Plan {
			cancel()
			synctest.Wait()
			return watched
		}
		defer stop()
		test(&viewer{Player: player, t: t, stop: stop})
	})
}

// look returns the frame that shows the result of all controls so far.
func (v *viewer) look() (latest Frame) {
	synctest.Wait()
	v.RequestFrame()
	synctest.Wait()
	v.View(func(f *Frame) { latest = *f })
	return latest
}

// steps makes so many steps, and returns the frame after them.
func (v *viewer) steps(n int) Frame {
	for range n {
		v.Step()
	}
	return v.look()
}

func (v *viewer) slider(key string) plan.Slider {
	v.t.Helper()
	for _, slider := range v.look().Sliders {
		if slider.Key == key {
			return slider
		}
	}
	v.t.Fatalf("there is no slider for %s", key)
	return plan.Slider{}
}

func (v *viewer) slide(key string, value float64) {
	v.t.Helper()
	v.MoveSlider(v.slider(key), value)
}

// save returns the plan of the file that Save writes, and the digest that the file promises.
func (v *viewer) save() (*plan.Plan, string) {
	v.t.Helper()
	path := filepath.Join(v.t.TempDir(), "saved.toml")
	v.Save(path, func(string) {})
	synctest.Wait()
	content, err := os.ReadFile(path)
	testkit.OK(v.t, err)
	promise := regexp.MustCompile(`^# .* digest (\w+)\.\n`).FindSubmatch(content)
	if promise == nil {
		v.t.Fatalf("there is no digest in\n%s", content)
	}
	s, err := model.ReadScenario(path)
	testkit.OK(v.t, err)
	p, err := models.Plan(s)
	testkit.OK(v.t, err)
	return p, string(promise[1])
}

// frameAt advances a simulation to a time, and returns its frame.
func frameAt(t *testing.T, s *Simulation, time float64) Frame {
	t.Helper()
	for s.Time() < time && !s.Ended() {
		testkit.OK(t, s.AdvanceToward(t.Context(), time))
	}
	f, err := s.Frame()
	testkit.OK(t, err)
	return f
}

// simulate starts a simulation on some back ends, or on cpu.
func simulate(t *testing.T, p *plan.Plan, backends ...engine.Backend) *Simulation {
	t.Helper()
	if backends == nil {
		backends = []engine.Backend{cpuBackend()}
	}
	s, err := NewSimulation(t.Context(), Setup{Plan: p, Backends: backends})
	testkit.OK(t, err)
	t.Cleanup(s.Close)
	return s
}
