package sweep

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

// With no transmission, these equations give I(t) = I(0) exp(-gamma t).
const decay = "model = 'ode'\npopulation = 1000\nbeta = 0\ngamma = 1\ntime = 1\ninit = { I = 800 }\n"

// trySweep makes the sweep of a scenario file's text, under some axes as --vary gives them.
func trySweep(t *testing.T, toml string, override func(*model.Scenario) error, specs ...string) (*Sweep, error) {
	t.Helper()
	base, err := model.ReadScenario(testkit.File(t, "scenario.toml", "version = 1\n"+toml))
	testkit.OK(t, err)
	var axes []Axis
	for _, spec := range specs {
		axis, err := ParseAxis(spec)
		testkit.OK(t, err)
		axes = append(axes, axis)
	}
	return New(models.NewPlanner(), base, override, axes)
}

func noOverride(*model.Scenario) error { return nil }

func newSweep(t *testing.T, toml string, specs ...string) *Sweep {
	t.Helper()
	s, err := trySweep(t, toml, noOverride, specs...)
	testkit.OK(t, err)
	t.Cleanup(s.Close)
	return s
}

// valuesOf lists a parameter at each point.
func valuesOf(s *Sweep, parameter string) (values []float64) {
	for _, point := range s.Points {
		values = append(values, point.Plan.Scenario.Parameters[parameter])
	}
	return values
}

func TestPointsHaveEveryCombinationWithTheLastAxisFastest(t *testing.T) {
	s := newSweep(t, decay, "beta=1,2", "gamma=3:5:1")
	betas, gammas := valuesOf(s, "beta"), valuesOf(s, "gamma")
	if !slices.Equal(betas, []float64{1, 1, 1, 2, 2, 2}) || !slices.Equal(gammas, []float64{3, 4, 5, 3, 4, 5}) {
		t.Errorf("beta is %v and gamma is %v", betas, gammas)
	}
	if s.Label(5) != "beta=2, gamma=5" || !slices.Equal(s.Position(5), []int{1, 2}) {
		t.Errorf("the last point is %s, at %v", s.Label(5), s.Position(5))
	}
}

func TestLinkedKeysTakeTheirValuesTogether(t *testing.T) {
	s := newSweep(t, decay, "beta+gamma=2,3")
	if want := []float64{2, 3}; !slices.Equal(valuesOf(s, "beta"), want) || !slices.Equal(valuesOf(s, "gamma"), want) {
		t.Errorf("beta is %v and gamma is %v", valuesOf(s, "beta"), valuesOf(s, "gamma"))
	}
}

func TestPointsShareASeedThatWasNotGiven(t *testing.T) {
	s := newSweep(t, "model = 'reedfrost'\npopulation = 9", "p=.1,.2")
	if first, second := *s.Points[0].Plan.Scenario.Seed, *s.Points[1].Plan.Scenario.Seed; first != second {
		t.Errorf("the seeds are %d and %d", first, second)
	}
}

func TestKeysComeFromTheVariantThenTheFlagsThenTheAxes(t *testing.T) {
	const variants = "disease = 'sirs'\nxi = 1\n" + decay + "[[variant]]\nname = 'plain'\n[[variant]]\nname = 'fast'\nbeta = 2\ngamma = 2\nxi = 2"
	flags := func(s *model.Scenario) error { return errors.Join(s.Set("gamma", "3"), s.Set("xi", "3")) }
	s, err := trySweep(t, variants, flags, "xi=4")
	testkit.OK(t, err)
	for parameter, want := range map[string][]float64{"beta": {0, 2}, "gamma": {3, 3}, "xi": {4, 4}} {
		if got := valuesOf(s, parameter); !slices.Equal(got, want) {
			t.Errorf("%s is %v, want %v", parameter, got, want)
		}
	}
	if s.Label(1) != "variant=fast, xi=4" {
		t.Errorf("the second point is %s", s.Label(1))
	}
}

func TestAKeyMustApplyToSomePoint(t *testing.T) {
	const network = "model = 'network'\ngraph = 'ba:n=9,m=2'\nbeta = 0.5\ngamma = 0.5\nquarantine-factor = 0.5\n"
	const variants = network + "[[variant]]\nname = 'free'\n[[variant]]\nname = 'traced'\nquarantine = 'traced'"
	if s := newSweep(t, variants); len(s.Notes) != 0 {
		t.Errorf("a key that one variant uses gives %q", s.Notes)
	}
	if s := newSweep(t, variants, "variant=free"); len(s.Notes) != 1 || !strings.Contains(s.Notes[0], "quarantine-factor") {
		t.Errorf("a key for a variant that is left out gives %q", s.Notes)
	}
	if _, err := trySweep(t, network, noOverride, "beta=.1,.2"); err == nil || !strings.Contains(err.Error(), "quarantine-factor") {
		t.Errorf("a key that no point uses gives %v", err)
	}
}

func TestBadSweepsAreRefused(t *testing.T) {
	for want, specs := range map[string][]string{
		"--vary: missing":                    nil,
		"gamma is varied twice":              {"beta+gamma=1", "gamma=2"},
		"more points than the limit":         {"beta=1:200:1", "gamma=1:101:1"},
		"--vary: gama":                       {"gama=1"},
		"no point can run; at init.I=2000: ": {"init.I=2000,3000"},
		"at gamma=-1: ":                      {"gamma=1,-1"},
	} {
		if _, err := trySweep(t, decay, noOverride, specs...); !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", specs, err, want)
		}
	}
}

func TestNotesThatDifferOnlyInNumbersAreCutShort(t *testing.T) {
	var notes []string
	for _, step := range []string{"1", "1", "0.5", "0.25", "0.125", "0.0625"} {
		notes = append(notes, "loops are dropped", "the step is "+step)
	}
	want := []string{"loops are dropped", "the step is 1", "the step is 0.5", "the step is 0.25", "the step is 0.125 (more notes like this are left out)"}
	if got := distinctNotes(notes); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
