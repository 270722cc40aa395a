package arithmetic

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
)

func TestExpressionsFollowTheRulesOfArithmetic(t *testing.T) {
	parameters := map[string]float64{"d": 0.25, "mu": 8, "β_2": 3}
	for source, want := range map[string]float64{
		"(1-d)*mu":   6,
		"1-d*mu":     -1,
		"mu-2-1":     5,
		"mu/2/4":     1,
		"mu/2*4":     16,
		"-d + +mu":   7.75,
		"2 - -β_2":   5,
		"-(mu+2)*.5": -5,
		"1/2":        0.5, // Go itself would divide these as integers.
		"010":        10,  // Go itself would read this as octal.
	} {
		e, err := Parse(source)
		if err != nil {
			t.Fatalf("%q: %v", source, err)
		}
		if got := e.Value(parameters); got != want {
			t.Errorf("%q is %v, want %v", source, got, want)
		}
	}
}

// With x = 1 + 2^-30, x*x is 1 + 2^-29 + 2^-60, which rounds to 1 + 2^-29. A fused multiply-add would keep the 2^-60.
func TestAProductIsRoundedBeforeItIsAdded(t *testing.T) {
	e, err := Parse("x*x - y")
	if err != nil {
		t.Fatal(err)
	}
	if got := e.Value(map[string]float64{"x": 1 + 0x1p-30, "y": 1 + 0x1p-29}); got != 0 {
		t.Errorf("got %v, want 0", got)
	}
}

func TestNamesListsEveryParameter(t *testing.T) {
	e, err := Parse("-a * (2 + b) / c")
	if err != nil || !slices.Equal(e.Names(), []string{"a", "b", "c"}) {
		t.Errorf("got %q, %v", e.Names(), err)
	}
}

func TestOtherGoIsNotArithmetic(t *testing.T) {
	tooLong := strings.Repeat("1+", 500) + "1"
	for _, source := range []string{
		"", "1+", "(1", "2 mu", "exp(1)", "a.b", "a[0]", "2^3", "5%2", "1<2", "!a", "*a", "2**3", `"1"`, "'a'", "2i",
		"1+(2^3)", "(2^3)+1", "-f(1)", tooLong,
	} {
		if _, err := Parse(source); !errors.Is(err, fault.ErrInput) {
			t.Errorf("%.20q gives %v", source, err)
		}
	}
}
