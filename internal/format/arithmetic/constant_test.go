package arithmetic

import (
	"math"
	"testing"
)

func TestNumbersMayBeArithmetic(t *testing.T) {
	for source, want := range map[string]float64{"1/7": 1.0 / 7, "365 / 13": 365.0 / 13, "2*(1-.25)": 1.5, "-1e-3": -0.001, "1e3/8": 125, "007": 7} {
		if got, err := Float(source); got != want || err != nil {
			t.Errorf("%q is %v, %v", source, got, err)
		}
	}
	for _, source := range []string{"", "1/0", "0/0", "beta/2", "2^3", "1//7", "1/*7*/", "2024-03-01", "3/1/2024", "1,5", "1e999/2"} {
		if got, err := Float(source); err == nil {
			t.Errorf("%q is taken as %v", source, got)
		}
	}
}

func TestWholeNumbersAreWorkedOutExactly(t *testing.T) {
	for source, want := range map[string]int{"2*365": 730, "1e6/4": 250000, "49*(1/49)": 1, ".1*3*10": 3, "1_000": 1000, "9223372036854775807": math.MaxInt64} {
		if got, err := Int(source); got != want || err != nil {
			t.Errorf("%q is %v, %v", source, got, err)
		}
	}
	for _, source := range []string{"1/3", "1.5", "1e17", "1e10*1e10"} {
		if got, err := Int(source); err == nil {
			t.Errorf("%q is taken as %v", source, got)
		}
	}
}

func TestExactValuesAreFractions(t *testing.T) {
	for source, want := range map[string]string{"0.1": "1/10", "1/3 + 1/6": "1/2", "1/3 - 1/2": "-1/6", "-(2/3) * 0.75": "-1/2"} {
		got, err := Exact(source)
		if err != nil || got.String() != want {
			t.Errorf("%q is %v, %v; want %s", source, got, err, want)
		}
	}
}

func TestIntInTakesBothEnds(t *testing.T) {
	for source, want := range map[string]int{"1+1": 2, "2*3": 6} {
		if got, err := IntIn(source, 2, 6); got != want || err != nil {
			t.Errorf("%q is %v, %v", source, got, err)
		}
	}
	for _, source := range []string{"2-1", "2*3+1", "5/2"} {
		if got, err := IntIn(source, 2, 6); err == nil {
			t.Errorf("%q is taken as %v", source, got)
		}
	}
}

func FuzzConstants(f *testing.F) {
	for _, source := range []string{"1/7", "-(2+.5)*1e3", "1/(.1+.2-.3)", "1/(1/0)", "0x1p-2"} {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		v, err := Float(source)
		exact, notExact := Exact(source)
		if (err == nil) != (notExact == nil) || err == nil && (exact == nil || math.IsNaN(v) || math.IsInf(v, 0)) {
			t.Errorf("%q is %v, %v, and exactly %v, %v", source, v, err, exact, notExact)
		}
	})
}
