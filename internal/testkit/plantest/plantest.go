// Package plantest makes plans for tests, and has the commonest checks. It is the part of package testkit that needs no
// engine, so the tests of the packages that engines are built from can use it, and still link quickly.
package plantest

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// OK fails the test on an error.
func OK(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Fails checks that there is an error, and that its message has some words.
func Fails(t testing.TB, what string, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("%s: the error is %v, want one with %q", what, err, words)
	}
}

// Equal checks that two values are deeply equal.
func Equal[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

// Near checks that a number is within a tolerance of another. NaN never is.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	isNear := math.Abs(got-want) <= tolerance
	if !isNear {
		t.Errorf("%s is %v, want %v within %.3g", what, got, want, tolerance)
	}
}

// AllNear is Near for two lists, which must have the same length.
func AllNear(t testing.TB, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
		return
	}
	for i := range got {
		Near(t, what, got[i], want[i], tolerance)
	}
}

// File writes a temporary file, and returns its path.
func File(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	OK(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// Plan makes a plan from a model's name and KEY=VALUE words, as models.Parse does.
func Plan(t testing.TB, words string, more ...string) *plan.Plan {
	t.Helper()
	p, err := models.Parse(words, more...)
	OK(t, err)
	return p
}

// Keys makes a scenario, which need not be complete, of a model's name and KEY=VALUE words.
func Keys(t testing.TB, words string) *model.Scenario {
	t.Helper()
	s, err := plan.ParseScenario(words)
	OK(t, err)
	return s
}

// Refused checks that no plan is made from some words followed by each key of a table, and that the error has the
// words that the table gives.
func Refused(t testing.TB, words string, messages map[string]string) {
	t.Helper()
	for keys, message := range messages {
		_, err := models.Parse(words + " " + keys)
		Fails(t, keys, err, message)
	}
}

// Scenario makes the plan of a scenario file's text.
func Scenario(t testing.TB, toml string) *plan.Plan {
	t.Helper()
	p, err := TryScenario(t, toml)
	OK(t, err)
	return p
}

// TryScenario is Scenario for one that the planner may refuse.
func TryScenario(t testing.TB, toml string) (*plan.Plan, error) {
	t.Helper()
	s, err := model.ReadScenario(File(t, "scenario.toml", "version = 1\nseed = 1\n"+toml))
	OK(t, err)
	return models.Plan(s)
}

// Changed returns a plan with a parameter changed from a time on.
func Changed(t testing.TB, p *plan.Plan, time float64, parameter string, value float64) *plan.Plan {
	t.Helper()
	changed, err := p.WithChange(time, parameter, value)
	OK(t, err)
	return changed
}

// Painted returns a plan with one more paint.
func Painted(t testing.TB, p *plan.Plan, time float64, compartment string, at ...string) *plan.Plan {
	t.Helper()
	painted, err := p.WithPaint(model.Paint{Time: time, Compartment: compartment, At: at})
	OK(t, err)
	return painted
}
