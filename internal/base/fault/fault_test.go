package fault_test

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
)

func TestMistakesNameTheirPlaceOnce(t *testing.T) {
	placed := fault.At("--beta", "%d is too large", 7)
	missing := &fs.PathError{Op: "open", Path: "a.csv", Err: fs.ErrNotExist}
	for _, c := range []struct {
		err  error
		want string
	}{
		{placed, "--beta: 7 is too large"},
		{fault.New("no %s", "cases"), "no cases"},
		{fault.Place(fault.Line("a.toml", 3), fault.New("no cases")), "a.toml:3: no cases"},
		{fault.Place("a.toml", errors.New("no cases")), "a.toml: no cases"},
		{fault.Place("a.toml", placed), "--beta: 7 is too large"},
		{fault.Place("a.toml", fmt.Errorf("run 2: %w", placed)), "run 2: --beta: 7 is too large"},
		{fault.Place("a.csv", missing), "a.csv: file does not exist"},
		{fault.Move("--vary", placed), "--vary: 7 is too large"},
		{fault.Move("--vary", errors.New("no cases")), "--vary: no cases"},
	} {
		if c.err.Error() != c.want {
			t.Errorf("got %q, want %q", c.err, c.want)
		}
		if !errors.Is(c.err, fault.ErrInput) || errors.Is(c.err, fs.ErrPermission) {
			t.Errorf("%q must match ErrInput, and nothing else", c.err)
		}
	}
}

func TestNilStaysNil(t *testing.T) {
	if err := errors.Join(fault.Place("here", nil), fault.Move("here", nil)); err != nil {
		t.Errorf("got %v", err)
	}
}

func TestNearest(t *testing.T) {
	choices := []string{"beta", "Gamma", "seed", "speed", "n", "infectious-period"}
	for word, want := range map[string]string{
		"bta":    "beta",
		"GAMA":   "Gamma",
		"speeed": "speed",             // It is one edit from speed, and two from seed.
		"sped":   "seed",              // It is one edit from both, and seed is the first.
		"period": "infectious-period", // It is a part of the choice.
		"per":    "",                  // It is too short to count as a part.
		"bexx":   "beta",              // Four letters allow two edits,
		"bxxx":   "",                  // but not three.
		"x":      "",                  // It is one edit from n, but has nothing in common with it.
	} {
		if got := fault.Nearest(word, choices); got != want {
			t.Errorf("the nearest to %q is %q, want %q", word, got, want)
		}
	}
}

func TestSuggest(t *testing.T) {
	forty := "; choose from a" + strings.Repeat(", a", 39)
	for _, c := range []struct {
		choices []string
		want    string
	}{
		{[]string{"gpu", "reference"}, "; did you mean reference?"},
		{[]string{"cpu", "gpu"}, "; choose from cpu, gpu"},
		{nil, ""},
		{slices.Repeat([]string{"a"}, 40), forty},
		{slices.Repeat([]string{"a"}, 41), forty + ", ..."},
	} {
		if got := fault.Suggest("ref-erence", c.choices); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
