package sweep

import (
	"math/big"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/format/text"
)

// MaxPoints is the limit on the points of a sweep.
const MaxPoints = 20_000

// An Axis is one or more linked keys, and the values that they take together.
type Axis struct {
	Name   string   `json:"name"` // the keys, joined by +
	Values []string `json:"values"`
}

// variantAxis is the name of the axis over a scenario's variants.
const variantAxis = "variant"

func (a Axis) keys() []string { return strings.Split(a.Name, "+") }

// ParseAxis reads NAME=a,b,c or NAME=from:to:step. Values that hold commas are divided by semicolons.
func ParseAxis(spec string) (Axis, error) {
	name, list, _ := strings.Cut(spec, "=")
	a := Axis{Name: strings.TrimSpace(name)}
	if a.Name == "" || strings.TrimSpace(list) == "" {
		return a, fault.New("expected NAME=a,b,c or NAME=from:to:step, not %q", spec)
	}
	separator := ","
	if strings.Contains(list, ";") {
		separator = ";"
	}
	return NewAxis(a.Name, strings.Split(list, separator))
}

// NewAxis makes an axis of some items, each a value or a range from:to:step.
func NewAxis(name string, items []string) (Axis, error) {
	a := Axis{Name: name}
	if name == "" || len(items) == 0 {
		return a, fault.New("an axis needs a name and some values, which %q has not", name)
	}
	for _, item := range items {
		item = strings.TrimSpace(item)
		values, err := expand(item)
		if a.Name == "stage" && strings.Count(item, ":") == 1 { // It is one value, such as 1:3.
			values, err = []string{item}, nil
		}
		if err != nil {
			return a, err
		}
		a.Values = append(a.Values, values...)
		if len(a.Values) > MaxPoints {
			return a, fault.New("%s has more values than the limit of %d", a.Name, MaxPoints)
		}
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(a.Values)))
	if len(distinct) < len(a.Values) {
		return a, fault.New("%s has the same value twice", a.Name)
	}
	return a, nil
}

// expand returns the values of a range, or else the item itself. An item with a colon is a range only if it starts
// with a number, which a graph such as ba:n=9 does not.
func expand(item string) ([]string, error) {
	if item == "" {
		return nil, fault.New("a value is empty")
	}
	parts := strings.Split(strings.ReplaceAll(item, "%", ""), ":")
	if len(parts) == 1 || !isNumeric(parts[0]) {
		return []string{item}, nil
	}
	if len(parts) != 3 {
		return nil, fault.New("a range is from:to:step, not %s", item)
	}
	var numbers [3]*big.Rat
	for i, part := range parts {
		number, err := arithmetic.Exact(part)
		if err != nil {
			return nil, fault.New("in the range %s, %v", item, err)
		}
		numbers[i] = number
	}
	return rangeValues(item, numbers[0], numbers[1], numbers[2])
}

// isNumeric reports whether a word is meant as a number or as arithmetic.
func isNumeric(word string) bool {
	_, err := arithmetic.Float(word)
	return err == nil || text.IsNumber(word)
}

// rangeValues lists the values of the range that an item spells. It counts in exact fractions, so that 0:1:0.1 gives
// 0.3 and ends at 1. If the item has a percent sign anywhere, each value gets one.
func rangeValues(item string, from, to, step *big.Rat) (values []string, err error) {
	if step.Sign() == 0 {
		return nil, fault.New("the range %s is endless, as its step is 0", item)
	}
	unit := ""
	if strings.Contains(item, "%") {
		unit = "%"
	}
	isPastEnd := func(at *big.Rat) bool { return at.Cmp(to) == step.Sign() }
	for at := from; !isPastEnd(at); at.Add(at, step) {
		v, _ := at.Float64()
		values = append(values, text.FormatFloat(v)+unit)
		if len(values) > MaxPoints {
			return nil, fault.New("the range %s has more values than the limit of %d", item, MaxPoints)
		}
	}
	if len(values) == 0 {
		return nil, fault.New("the range %s is empty", item)
	}
	return values, nil
}

// numbers returns the values as numbers, or nil if some are words, or only some are percentages.
func (a Axis) numbers() (numbers []float64) {
	percentages := strings.HasSuffix(a.Values[0], "%")
	for _, value := range a.Values {
		number, isPercentage := strings.CutSuffix(value, "%")
		v, err := arithmetic.Float(number)
		if err != nil || isPercentage != percentages || a.Name == variantAxis {
			return nil
		}
		numbers = append(numbers, v)
	}
	return numbers
}

// nameKeys have values that may look like arithmetic and are not, as a node named 1-2 does.
var nameKeys = []string{variantAxis, "source", "graph", "load", "disease", "node-table", "description"}

// cell returns a value as a table holds it. Arithmetic is worked out, since a program expects a number there,
// and a spreadsheet would take 1/7 for a date.
func (a Axis) cell(value string) string {
	v, err := arithmetic.Float(value)
	if err != nil || arithmetic.IsPlain(value) || slices.Contains(nameKeys, a.Name) {
		return value
	}
	return text.FormatFloat(v)
}
