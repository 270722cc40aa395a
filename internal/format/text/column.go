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

	doubts []doubt
	// example is the first doubtful value with each mark, and its line.
	example map[byte]string
}

// A doubt is a value with one mark and three digits after it. It is held as if that were the decimal mark.
type doubt struct {
	index int32
	mark  byte
}

var (
	grouped   = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([.,' \x{A0}\x{202F}\x{2009}’]\d{3})+([.,]\d+)?$`)
	groupless = strings.NewReplacer("'", "", " ", "", "\u00A0", "", "\u202F", "", "\u2009", "", "’", "")
)

// IsNumber reports whether a Column could read a field.
func IsNumber(field string) bool { return new(Column).Add(field, 0) == nil }

// Add appends the number in a field, from some line. It takes NaN and infinities too.
func (c *Column) Add(field string, line int) error {
	s := strings.Replace(field, "−", "-", 1)
	mark, doubtful := byte(0), false
	if at := strings.LastIndexAny(s, ".,"); at >= 0 {
		mark, doubtful = s[at], len(s)-at == 4
	}
	if _, notPlain := strconv.ParseFloat(s, 64); (doubtful || notPlain != nil) && grouped.MatchString(s) {
		s = groupless.Replace(s)
		other := string(rune('.' + ',' - mark))
		switch {
		case mark == 0:
		case strings.Count(s, string(mark)) > 1:
			s = strings.ReplaceAll(s, string(mark), "")
			mark = other[0]
			doubtful = false
		case strings.Contains(s, other):
			s, doubtful = strings.ReplaceAll(s, other, ""), false
		}
	} else {
		doubtful = false
	}
	value, err := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
	switch {
	case err != nil:
		return fault.New("%q is not a number", field)
	case doubtful:
		c.doubts = append(c.doubts, doubt{int32(len(c.Values)), mark})
		if c.example[mark] == "" {
			c.example = map[byte]string{'.': c.example['.'], ',': c.example[',']}
			c.example[mark] = field
			if line > 0 {
				c.example[mark] += " on line " + strconv.Itoa(line)
			}
		}
	case mark != 0 && c.Mark != 0 && mark != c.Mark:
		return fault.New("%q has another decimal mark than the %q of this column", field, c.Mark)
	case mark != 0:
		c.Mark = mark
	}
	c.Values = append(c.Values, value)
	return nil
}

// Finish settles the doubtful values. A point is the decimal mark unless something says otherwise; a
// table divided by semicolons is reason to ask.
func (c *Column) Finish(delimiter byte) error {
	if c.Mark == 0 {
		example := c.example[',']
		if example == "" && delimiter == ';' {
			example = c.example['.']
		}
		c.Mark = '.'
		if example != "" {
			return fault.New("%s could be thousands or a fraction; say which mark is the decimal one with --decimal point or comma", example)
		}
	}
	for _, d := range c.doubts {
		if d.mark != c.Mark {
			c.Values[d.index] = math.Round(c.Values[d.index] * 1000)
		}
	}
	return nil
}

// DecimalMark returns the mark that "point" or "comma" names, or 0.
func DecimalMark(name string) byte { return map[string]byte{"point": '.', "comma": ','}[name] }
