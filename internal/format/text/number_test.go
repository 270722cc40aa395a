package text

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
)

func wantRefusal(t *testing.T, err error, want string) {
	t.Helper()
	if !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want bad input with %q", err, want)
	}
}

func TestFloatsAreFinite(t *testing.T) {
	if got, err := Float(" 2.5e-1 "); got != 0.25 || err != nil {
		t.Errorf("2.5e-1 is %v, %v", got, err)
	}
	if got, err := Float("-0"); math.Signbit(got) || err != nil {
		t.Errorf("-0 is %v, %v", got, err)
	}
	for _, s := range []string{"", "NaN", "-inf", "1e999", "1,5"} {
		_, err := Float(s)
		wantRefusal(t, err, "is not a finite number")
	}
}

func TestWholeNumbers(t *testing.T) {
	for s, want := range map[string]int{"-12": -12, "1_000_000": 1e6, "2.5e3": 2500, "9007199254740993": 1<<53 + 1} {
		if got, err := Int(s); got != want || err != nil {
			t.Errorf("%q is %v, %v", s, got, err)
		}
	}
	for s, want := range map[string]string{"1.5": "not a whole number", "x": "not a whole number", "-1e16": "too large"} {
		_, err := Int(s)
		wantRefusal(t, err, want)
	}
	for s, want := range map[string]bool{"1": false, "2": true, "4": true, "5": false} {
		if _, err := IntIn(s, 2, 4); (err == nil) != want {
			t.Errorf("%s, from 2 to 4, gives %v", s, err)
		}
	}
}

func TestNumbersAsTheyAreWritten(t *testing.T) {
	plusMinus := func(mean, margin float64) string {
		meanText, marginText := PlusMinus(mean, margin)
		return meanText + " " + marginText
	}
	for _, test := range []struct{ got, want string }{
		{FormatFloat(0), "0"},
		{FormatFloat(1e-5), "0.00001"},
		{FormatFloat(-9e-6), "-9e-06"},
		{FormatFloat(1e14), "100000000000000"},
		{FormatFloat(1e15), "1e+15"},
		{Grouped(999), "999"},
		{Grouped(-100), "-100"},
		{Grouped(-123456), "-123,456"},
		{Grouped(1234567), "1,234,567"},
		{Rounded(math.Pi), "3.142"},
		{Rounded(-12345.6), "-12,346"},
		{Rounded(2e20), "2e+20"},
		{Count(0, "step"), "0 steps"},
		{Count(1, "step"), "1 step"},
		{Count(1000, "step"), "1,000 steps"},
		{plusMinus(0.123456, 0.00347), "0.1235 +- 0.0035"},
		{plusMinus(12.345, 2.61), "12.3 +- 2.6"},
		{plusMinus(567.8, 12.4), "568 +- 12"},
		{plusMinus(0.5, 0), "0.5 +- 0"},
	} {
		if test.got != test.want {
			t.Errorf("got %s, want %s", test.got, test.want)
		}
	}
}

// readColumn reads fields that are divided by bars, as the lines 1, 2 and so on.
func readColumn(fields string, mark, delimiter byte) ([]float64, error) {
	column := Column{Mark: mark}
	for i, field := range strings.Split(fields, "|") {
		if err := column.Add(field, i+1); err != nil {
			return nil, err
		}
	}
	err := column.Finish(delimiter)
	return column.Values, err
}

func TestAColumnsOtherValuesSettleItsDecimalMark(t *testing.T) {
	for fields, want := range map[string][]float64{
		"1,234|0.5":          {1234, 0.5},
		"1,234|0,5":          {1.234, 0.5},
		"1.001|2,5":          {1001, 2.5},
		"1.234|7":            {1.234, 7},
		"1,234|0,123":        {1.234, 0.123},
		"1,234|1234,567":     {1.234, 1234.567},
		"1,234|1,234,567":    {1234, 1234567},
		"1.234|1.234.567":    {1234, 1234567},
		"1,234.567|2,000":    {1234.567, 2000},
		"1.234,5":            {1234.5},
		"1'234|1\u00a0234,5": {1234, 1234.5},
		"−3|1e3":             {-3, 1000},
	} {
		got, err := readColumn(fields, 0, ',')
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s gives %v, %v; want %v", fields, got, err, want)
		}
	}
}

func TestAColumnThatCannotBeSettledNeedsTheUser(t *testing.T) {
	for fields, want := range map[string]string{
		"7|1,234|5,678": "1,234 on line 2 could be thousands or a fraction",
		"1.234":         "1.234 on line 1 could be thousands or a fraction",
		"0.5|0,5":       `"0,5" has another decimal mark`,
		"12,34,56":      "is not a number",
	} {
		_, err := readColumn(fields, 0, ';')
		wantRefusal(t, err, want)
	}
	for name, want := range map[string]float64{"point": 1234, "comma": 1.234} {
		got, err := readColumn("1,234", DecimalMark(name), ';')
		if err != nil || got[0] != want {
			t.Errorf("with a decimal %s, 1,234 gives %v, %v", name, got, err)
		}
	}
}
