package model

import (
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/format/text"
)

// This file has the parsers of the single values that keys take.

func verbatim(s string) (string, error) { return s, nil }

func parsePath(s string) (string, error) {
	if s == "" {
		return "", fault.New("the path is empty")
	}
	return s, nil
}

func parseName(s string) (string, error) {
	if strings.TrimSpace(s) == "" {
		return "", fault.New("the name is empty")
	}
	return s, nil
}

// whole returns a parser of the integers from least to most.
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

// between returns a parser of the numbers from least to most.
func between(least, most float64) func(string) (float64, error) {
	return func(s string) (float64, error) {
		v, err := arithmetic.Float(s)
		if err != nil || v < least || v > most {
			return 0, fault.New("%q is not a number from %s to %s", s, text.FormatFloat(least), text.FormatFloat(most))
		}
		return v, nil
	}
}

// parseFraction takes a number from 0 to 1, written as 0.05 or as 5%.
func parseFraction(s string) (float64, error) {
	if percent, isPercent := strings.CutSuffix(s, "%"); isPercent {
		v, err := between(0, 100)(percent)
		return v / 100, err
	}
	return between(0, 1)(s)
}

// parseLevel takes the level of a confidence interval.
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

// oneOf returns a parser that takes only the given words.
func oneOf[T ~string](options ...T) func(string) (T, error) {
	var words []string
	for _, option := range options {
		words = append(words, string(option))
	}
	return func(s string) (T, error) {
		if !slices.Contains(words, s) {
			return "", fault.New("%q is not known%s", s, fault.Suggest(s, words))
		}
		return T(s), nil
	}
}
