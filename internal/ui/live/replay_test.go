package live

import (
	"slices"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
)

const sirs = " disease=sirs beta=.6 gamma=.2 xi=.1 "

// checkReplay saves what a viewer has watched, and holds the window's digest and counts to a plain run of that file.
// It returns the file's plan.
func checkReplay(v *viewer) *plan.Plan {
	v.t.Helper()
	f := v.look()
	if f.Message != "" {
		v.t.Fatalf("a control was refused: %s", f.Message)
	}
	saved, digest := v.save()
	result := testkit.Result(v.t, cpu.New(cpu.Options{Threads: 1}), saved)
	if result.Digest != digest {
		v.t.Errorf("the window has the digest %s, and a plain run has %s", digest, result.Digest)
	}
	for c, name := range saved.Compartments {
		testkit.Near(v.t, "the count of "+name, f.Counts[c], result.Final[name], 1e-6*float64(saved.Population))
	}
	return saved
}

func TestAPlainRunRepeatsTheEditsOfEveryStructure(t *testing.T) {
	cells := []Site{{X: 2, Y: 3}, {X: 9, Y: 5}}
	node := []Site{{X: 1}, {X: 4}}
	for _, c := range []struct {
		name, keys, slider string
		stroke             []Site
		wantPainted        []string
	}{
		{name: "lattice", keys: "lattice size=70x9 init=I=10%" + sirs, slider: "beta", stroke: cells, wantPainted: []string{"2,3", "9,5"}},
		{name: "individuals", keys: "reedfrost individuals=true population=400 p=.004 init=I=20", slider: "p", stroke: cells, wantPainted: []string{"2,3", "9,5"}},
		{name: "shares", keys: "diffusion size=12x8 diffusion=I=1" + sirs, slider: "beta", stroke: cells, wantPainted: []string{"2,3", "9,5"}},
		{name: "stepped nodes", keys: "network graph=grid:side=6 quarantine=traced runs=5" + sirs, slider: "beta", stroke: node, wantPainted: []string{"4"}},
		{name: "nodes", keys: "contact graph=grid:side=6 init=I=12" + sirs, slider: "gamma", stroke: node, wantPainted: []string{"4"}},
		{name: "nodes by time steps", keys: "contact graph=grid:side=6 method=stepwise dt=.1 init=I=12 beta=.6 gamma=.2", slider: "gamma", stroke: node, wantPainted: []string{"4"}},
		{name: "cities", keys: "metapop graph=grid:side=3 population=9000 init=I=50" + sirs, slider: "beta", stroke: node, wantPainted: []string{"4"}},
		{name: "deterministic cities", keys: "metapop graph=grid:side=3 population=9000 deterministic=true" + sirs, slider: "beta", stroke: node, wantPainted: []string{"4"}},
		{name: "well mixed", keys: "mixed population=500 init=I=50 runs=1" + sirs, slider: "beta"},
		{name: "equations", keys: "ode population=500 init=I=50" + sirs, slider: "beta"},
	} {
		t.Run(c.name, func(t *testing.T) {
			watch(t, Setup{Plan: testkit.Plan(t, c.keys), Endless: true}, func(v *viewer) {
				changedAt := v.steps(2).Time
				value := v.slider(c.slider).Value / 2
				v.slide(c.slider, value)
				paintedAt := v.steps(1).Time
				if c.stroke != nil {
					v.Paint("I", 1, c.stroke...)
				}
				endedAt := v.steps(3).Time
				if got := v.slider(c.slider).Value; got != value {
					v.t.Errorf("the slider stands at %v, and was moved to %v", got, value)
				}

				saved := checkReplay(v)
				changes, paints := saved.Scenario.Changes, saved.Scenario.Paints
				if len(changes) != 1 || changes[0].Time != changedAt || changes[0].Parameters[c.slider] != value {
					v.t.Errorf("the changes are %v, want %s = %v from %v", changes, c.slider, value, changedAt)
				}
				if c.stroke != nil && (len(paints) != 1 || paints[0].Time != paintedAt || !slices.Equal(paints[0].At, c.wantPainted)) {
					v.t.Errorf("the paints are %v, want %v at %v", paints, c.wantPainted, paintedAt)
				}
				if changedAt == 0 || endedAt <= paintedAt || saved.Length() != endedAt || saved.Runs != 1 {
					v.t.Errorf("the file has %d runs to the time %v, and one was watched to %v", saved.Runs, saved.Length(), endedAt)
				}
			})
		})
	}
}

func TestASliderRestartsAnEnsemble(t *testing.T) {
	for key, keys := range map[string]string{
		"p":    "reedfrost population=40 p=.05 runs=1000",
		"beta": "mixed population=40 beta=.6 gamma=.2 init=I=4 runs=1000",
	} {
		watch(t, Setup{Plan: testkit.Plan(t, keys)}, func(v *viewer) {
			v.steps(4)
			v.slide(key, 0.03)
			// An ensemble starts with one run made.
			if f := v.steps(6); f.Time != 7 || f.Unit != "run" {
				v.t.Errorf("%s: it is at %s %v, want run 7", keys, f.Unit, f.Time)
			}
			saved := checkReplay(v)
			if saved.Runs != 7 || saved.Scenario.Parameters[key] != 0.03 || len(saved.Scenario.Changes) != 0 {
				v.t.Errorf("%s was saved as\n%s", keys, saved.Scenario.TOML())
			}
		})
	}
}

func TestASliderRestartsAnAutomaton(t *testing.T) {
	for _, population := range []string{"size=20", "graph=grid:side=6"} {
		watch(t, Setup{Plan: testkit.Plan(t, "gh soup=true", population), Endless: true}, func(v *viewer) {
			v.steps(3)
			v.slide("infectious-steps", 2)
			v.steps(1)
			v.Paint("I", 2, Site{X: 5})
			v.steps(3)
			saved := checkReplay(v)
			if saved.Steps != 4 || saved.Scenario.InfectiousSteps != 2 || len(saved.Paints) != 1 {
				v.t.Errorf("%s was saved as\n%s", population, saved.Scenario.TOML())
			}
		})
	}
}

func TestEditsReachBothBackEndsOfAComparison(t *testing.T) {
	backends := []engine.Backend{cpuBackend(), referenceBackend()}
	watch(t, Setup{Plan: testkit.Plan(t, "lattice size=20 init=I=10%"+sirs), Backends: backends, Endless: true}, func(v *viewer) {
		v.slide("beta", 0.1)
		v.Paint("R", 3, Site{X: 8, Y: 8})
		if caption := v.steps(4).Pictures[2].Caption; caption != "difference: none" {
			v.t.Errorf("the caption is %q", caption)
		}
		checkReplay(v)
	})
}
