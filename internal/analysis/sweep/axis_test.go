package sweep

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
)

func TestAxesAreExpanded(t *testing.T) {
	for spec, want := range map[string]string{
		"beta=0:0.4:0.1":              "0 0.1 0.2 0.3 0.4",
		"beta=0:1:0.4":                "0 0.4 0.8",
		"beta=1:-1:-1, 7":             "1 0 -1 7",
		"beta=0:1/2:1/4":              "0 0.25 0.5",
		"beta=2:2:1":                  "2",
		"stage=1:3,2:4,5:6:1":         "1:3 2:4 5 6",
		"gamma=1/7,1/14":              "1/7 1/14",
		"init.R=0:20%:10":             "0% 10% 20%",
		"graph=ba:n=9,m=2;er:n=9,m=9": "ba:n=9,m=2 er:n=9,m=9",
	} {
		a, err := ParseAxis(spec)
		if got := strings.Join(a.Values, " "); err != nil || got != want {
			t.Errorf("%s gives %q and %v, want %q", spec, got, err, want)
		}
	}
}

func TestBadAxesAreRefused(t *testing.T) {
	for spec, want := range map[string]string{
		"beta":            "expected NAME=",
		"=1":              "expected NAME=",
		"beta=1,,2":       "a value is empty",
		"beta=1:2":        "a range is from:to:step",
		"beta=1:x:1":      "in the range 1:x:1",
		"beta=1:2:0":      "endless",
		"beta=2:1:1":      "is empty",
		"beta=1:3:1,2":    "the same value twice",
		"beta=0:20000:1":  "the range 0:20000:1 has more values than the limit",
		"p=1:20000:1,0.5": "p has more values than the limit",
	} {
		if _, err := ParseAxis(spec); !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", spec, err, want)
		}
	}
}

func TestATableWorksOutArithmeticButNotNames(t *testing.T) {
	for _, c := range []struct{ axis, value, want string }{
		{"gamma", "1/4", "0.25"},
		{"gamma", ".50", ".50"},
		{"source", "1-2", "1-2"},
		{"quarantine", "traced", "traced"},
	} {
		if got := (Axis{Name: c.axis}).cell(c.value); got != c.want {
			t.Errorf("%s=%s is written as %s, want %s", c.axis, c.value, got, c.want)
		}
	}
}

func FuzzParseAxis(f *testing.F) {
	for _, spec := range []string{"beta=0:1:0.1", "a+b=1:-1:-.5,7", "init.R=0%:50%:10%", "graph=ba:n=9,m=2;er:n=9,m=9", "p=1e-9:1e-8:1e-9", "p=1:1:0"} {
		f.Add(spec)
	}
	f.Fuzz(func(t *testing.T, spec string) {
		a, err := ParseAxis(spec)
		if err != nil {
			if !errors.Is(err, fault.ErrInput) {
				t.Errorf("%v is not marked as bad input", err)
			}
			return
		}
		if n := len(a.Values); n == 0 || n > MaxPoints || slices.Contains(a.Values, "") || a.numbers() != nil && len(a.numbers()) != n {
			t.Errorf("%q gives %q", spec, a.Values)
		}
	})
}
