package text

import (
	"math"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// Float parses a finite decimal number.
func Float(s string) (float64, error) {
	v, err := strconv.ParseFloat(strings.TrimSpace(s), 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, fault.New("%q is not a finite number", s)
	}
	return v + 0, nil // Adding 0 turns -0 into 0.
}

// Int parses a whole number, which may be written as 1e6 or 1_000_000.
func Int(s string) (int, error) {
	s = strings.TrimSpace(s)
	if v, err := strconv.Atoi(strings.ReplaceAll(s, "_", "")); err == nil {
		return v, nil
	}
	v, err := Float(s)
	if err != nil || v != math.Trunc(v) {
		return 0, fault.New("%q is not a whole number", s)
	}
	if math.Abs(v) > 1<<53 {
		return 0, fault.New("%s is too large", s)
	}
	return int(v), nil
}

// IntIn parses a whole number from least to most.
func IntIn(s string, least, most int) (int, error) {
	n, err := Int(s)
	if err != nil || n < least || n > most {
		return 0, fault.New("%q is not a whole number from %d to %d", s, least, most)
	}
	return n, nil
}

// FormatFloat writes the shortest decimal that parses back to v, without an exponent where that reads well.
func FormatFloat(v float64) string {
	size := math.Abs(v)
	if size != 0 && (size < 1e-5 || size >= 1e15) {
		return strconv.FormatFloat(v, 'e', -1, 64)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// Grouped writes n with commas between thousands.
func Grouped(n int64) string {
	digits, negative := strings.CutPrefix(strconv.FormatInt(n, 10), "-")
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	if negative {
		return "-" + digits
	}
	return digits
}

// Rounded writes v for people: as a whole number from 1000 up, and to four significant digits below that.
func Rounded(v float64) string {
	if math.Abs(v) >= 1000 && math.Abs(v) < 1e18 {
		return Grouped(int64(math.Round(v)))
	}
	return strconv.FormatFloat(v, 'g', 4, 64)
}

// Count writes a number and its noun, as "1 step" or "1,000 steps".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Grouped(int64(n)) + " " + noun
}

// PlusMinus writes a mean and its margin to the same decimal place: that of the margin's second digit.
func PlusMinus(mean, margin float64) (meanText, marginText string) {
	if margin >= 10 {
		mean = math.Round(mean)
	}
	if !(margin > 0) || margin >= 10 {
		return Rounded(mean), "+- " + Rounded(math.Round(margin))
	}
	places := min(1-int(math.Floor(math.Log10(margin))), 12)
	return strconv.FormatFloat(mean, 'f', places, 64), "+- " + strconv.FormatFloat(margin, 'f', places, 64)
}
