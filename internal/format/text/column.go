package text

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// A Column reads numbers that may have a decimal point or comma, and marks between thousands. A value such
// as 1,234 could be either; the column's other values settle it, or else it is an error.
type Column struct {
	Values []float64
	// Mark is the decimal mark, '.' or ',', once it is known. The user may set it.
	Mark byte

	ambiguous []ambiguousValue
	// firstWithPoint and firstWithComma quote the first ambiguous value with each mark, for a message.
	firstWithPoint, firstWithComma string
}

// An ambiguousValue has one mark and three digits after it. Until Finish, Values holds it as if that mark were
// the decimal one.
type ambiguousValue struct {
	index int32
	mark  byte
}

var (
	// groupedNumber matches digits in groups of three, with points, commas, apostrophes or spaces between them.
	groupedNumber = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([.,' \x{A0}\x{202F}\x{2009}’]\d{3})+([.,]\d+)?$`)
	// groupSeparators removes those separators that are never a decimal mark.
	groupSeparators = strings.NewReplacer("'", "", " ", "", "\u00A0", "", "\u202F", "", "\u2009", "", "’", "")
)

// IsNumber reports whether a Column could read a field.
func IsNumber(field string) bool { return new(Column).Add(field, 0) == nil }

// Add appends the number in a field. It takes NaN and infinities too. line is for messages, and may be 0.
func (c *Column) Add(field string, line int) error {
	number, mark, ambiguous := ungroup(strings.Replace(field, "−", "-", 1))
	value, err := strconv.ParseFloat(strings.Replace(number, ",", ".", 1), 64)
	switch {
	case err != nil:
		return fault.New("%q is not a number", field)
	case ambiguous:
		c.recordAmbiguous(field, line, mark)
	case mark != 0 && c.Mark != 0 && mark != c.Mark:
		return fault.New("%q has another decimal mark than the %q of this column", field, c.Mark)
	case mark != 0:
		c.Mark = mark
	}
	c.Values = append(c.Values, value)
	return nil
}

// ungroup removes the separators between a number's thousands. It returns the decimal mark that the number implies,
// or 0 if it has no point or comma. The number is ambiguous if that mark could also stand between thousands.
func ungroup(number string) (ungrouped string, mark byte, ambiguous bool) {
	if at := strings.LastIndexAny(number, ".,"); at >= 0 {
		mark = number[at]
		ambiguous = len(number[at+1:]) == 3
	}
	_, err := strconv.ParseFloat(number, 64)
	isPlain := err == nil && !ambiguous
	if isPlain || !groupedNumber.MatchString(number) {
		return number, mark, false
	}
	number = groupSeparators.Replace(number)
	if mark == 0 {
		return number, 0, false
	}
	otherMark := byte('.')
	if mark == '.' {
		otherMark = ','
	}
	switch {
	case strings.Count(number, string(mark)) > 1: // A decimal mark stands only once, unlike the comma in 1,234,567.
		return strings.ReplaceAll(number, string(mark), ""), otherMark, false
	case strings.Contains(number, string(otherMark)): // Of two marks, as in 1,234.567, the last is the decimal one.
		return strings.ReplaceAll(number, string(otherMark), ""), mark, false
	}
	return number, mark, ambiguous
}

// recordAmbiguous records that the next value is ambiguous.
func (c *Column) recordAmbiguous(field string, line int, mark byte) {
	c.ambiguous = append(c.ambiguous, ambiguousValue{index: int32(len(c.Values)), mark: mark})
	example := &c.firstWithPoint
	if mark == ',' {
		example = &c.firstWithComma
	}
	if *example != "" {
		return
	}
	*example = field
	if line > 0 {
		*example += " on line " + strconv.Itoa(line)
	}
}

// Finish settles the ambiguous values. If no value has shown the decimal mark, it is taken to be a point. But an
// ambiguous comma is then an error, and so is an ambiguous point in a table that is divided by semicolons, as
// spreadsheets save them where the decimal mark is a comma.
func (c *Column) Finish(delimiter byte) error {
	if c.Mark == 0 {
		c.Mark = '.'
		example := c.firstWithComma
		if example == "" && delimiter == ';' {
			example = c.firstWithPoint
		}
		if example != "" {
			return fault.New("%s could be thousands or a fraction; say which mark is the decimal one with --decimal point or comma", example)
		}
	}
	for _, value := range c.ambiguous {
		if value.mark != c.Mark {
			c.Values[value.index] = math.Round(c.Values[value.index] * 1000)
		}
	}
	return nil
}

// DecimalMark returns the mark that "point" or "comma" names, or 0.
func DecimalMark(name string) byte {
	switch name {
	case "point":
		return '.'
	case "comma":
		return ','
	}
	return 0
}
