package model

import (
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/format/text"
)

// Parsers of the single values that keys take.

func verbatim(s string) (string, error) { return s, nil }

func parsePath(s string) (string, error) {
	if s == "" {
		return "", fault.New("the path is empty")
	}
	return s, nil
}

func whole(least, most int) func(string) (int, error) {
	return func(s string) (int, error) { return arithmetic.IntIn(s, least, most) }
}

func nonNegative(s string) (float64, error) {
	v, err := arithmetic.Float(s)
	if err == nil && v < 0 {
		err = fault.New("%s is negative", s)
	}
	return v, err
}

func between(least, most float64) func(string) (float64, error) {
	return func(s string) (float64, error) {
		v, err := arithmetic.Float(s)
		if err != nil || v < least || v > most {
			return 0, fault.New("%q is not a number from %s to %s", s, text.FormatFloat(least), text.FormatFloat(most))
		}
		return v, nil
	}
}

// share takes 0.05 or 5%.
func share(s string) (float64, error) {
	if percent, isPercent := strings.CutSuffix(s, "%"); isPercent {
		v, err := between(0, 100)(percent)
		return v / 100, err
	}
	return between(0, 1)(s)
}

func parseLevel(s string) (float64, error) {
	level, err := arithmetic.Float(s)
	if err != nil || level <= 0 || level > 0.999999999 {
		return 0, fault.New("%q is not a level between 0 and 1, such as 0.95", s)
	}
	return level, nil
}

func parseSwitch(s string) (bool, error) {
	on, err := strconv.ParseBool(s)
	if err != nil {
		return false, fault.New("%q is neither true nor false", s)
	}
	return on, nil
}

func checkChoice(s string, words []string) error {
	if !slices.Contains(words, s) {
		return fault.New("%q is not known%s", s, fault.Suggest(s, words))
	}
	return nil
}
