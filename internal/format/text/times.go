package text

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/epigpu/epigpu/internal/base/fault"
)

var (
	// datePattern has three parts, of which a month may be a word, and perhaps a time of day.
	datePattern = regexp.MustCompile(`^(?:\pL{3,9},? +)??(\d{1,4}|\pL{3,9})(?:st|nd|rd|th)?[-/. ]+(\d{1,2}|\pL{3,9})(?:st|nd|rd|th)?[-/., ]+(\d{1,4})` +
		`(?:[T, ]+(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([AaPp][Mm])? ?(Z|UTC|[-+]\d\d:?\d\d)?)?$`)
	packedDate = regexp.MustCompile(`^((?:1[5-9]|2[01])\d\d)(0[1-9]|1[0-2])([0-3]\d)$`)
	months     = strings.Fields("jan feb mar apr may jun jul aug sep oct nov dec")
)

// hasDateShape recognizes three parts like a date's, whatever its words are.
func hasDateShape(field string) bool { return datePattern.MatchString(field) && !IsNumber(field) }

// IsDate recognizes what is meant as a date, even if the calendar lacks that day. A word in it must name a
// month, so "age 5-14" is none.
func IsDate(field string) bool {
	parts := datePattern.FindStringSubmatch(field)
	if parts == nil || IsNumber(field) {
		return false
	}
	return !slices.ContainsFunc(parts[1:3], func(part string) bool { return part[0] > '9' && Month(part) == 0 })
}

// IsPackedDate recognizes a date such as 19780131, which could also be a number.
func IsPackedDate(field string) bool { return packedDate.MatchString(field) }

// Month returns the number from 1 of the month that a word begins like, or 0.
func Month(word string) int {
	if len(word) < 3 {
		return 0
	}
	return slices.Index(months, strings.ToLower(word[:3])) + 1
}

// FullYear returns the year from 1950 to 2049 that ends in two digits.
func FullYear(digits int) int { return 1950 + (digits+50)%100 }

// Dates reads a column of dates, and gives them in days since 1970. order is "dmy", "mdy", "ymd" or empty; dates
// that could be read two ways are then an error. It also returns the order, if only one fits. place names a field
// for a message.
func Dates(fields []string, order string, place func(field int) string) (days []float64, settled string, err error) {
	orders := []string{"dmy", "mdy"}
	if order != "" {
		orders = []string{order}
	}
	var readings [][]float64
	furthest := 0
	for _, tried := range orders {
		reading, bad := readDates(fields, tried)
		if bad >= 0 {
			furthest = max(furthest, bad)
			continue
		}
		readings = append(readings, reading)
		settled = tried
	}
	if order == "" && mayBeYearFirst(fields, readings) {
		return nil, "", fault.At(place(0), "%s could have the year first or last; say which with --date-order ymd, dmy or mdy", fields[0])
	}
	switch len(readings) {
	case 0:
		return nil, "", fault.At(place(furthest), "%q is not a date", fields[furthest])
	case 1:
		return readings[0], settled, nil
	}
	for i, day := range readings[0] {
		if day != readings[1][i] {
			return nil, "", fault.At(place(i), "%s could have the day or the month first; say which with --date-order dmy or mdy", fields[i])
		}
	}
	return readings[0], "", nil
}

// mayBeYearFirst reports whether dates such as 24-01-02 make better sense with the year first than in any of some
// other readings. Most that end in the year are valid backward too, but then they leap about from row to row.
func mayBeYearFirst(fields []string, others [][]float64) bool {
	days, bad := readDates(fields, "ymd")
	if bad >= 0 {
		return false
	}
	// The margin allows for months and years of different lengths.
	const margin = 1.25
	return !slices.ContainsFunc(others, func(other []float64) bool { return totalVariation(other) <= margin*totalVariation(days) })
}

// totalVariation adds up the distances from each value to the next.
func totalVariation(values []float64) float64 {
	total := 0.0
	for i := 1; i < len(values); i++ {
		total += math.Abs(values[i] - values[i-1])
	}
	return total
}

// readDates returns the index of the first field that is no date, or -1.
func readDates(fields []string, order string) (days []float64, bad int) {
	for i, field := range fields {
		if IsPackedDate(field) {
			field = packedDate.ReplaceAllString(field, "$1-$2-$3")
		}
		m := datePattern.FindStringSubmatch(field)
		if m == nil {
			return days, i
		}
		day, month, year := m[1], m[2], m[3]
		switch {
		case m[1][0] > '9':
			day, month = month, day
		case len(m[1]) == 4, order == "ymd" && len(m[1]) == 2:
			day, year = year, day
		case order == "ymd":
			return days, i
		case order == "mdy" && m[2][0] <= '9' && !strings.Contains(field, m[1]+"."+m[2]):
			day, month = month, day
		}
		number := func(s string) int {
			n, err := strconv.Atoi(s)
			if err != nil {
				return Month(s)
			}
			return n
		}
		y, hour := number(year), number(m[4])
		if len(year) <= 2 {
			y = FullYear(y)
		}
		if m[7] != "" {
			hour = hour%12 + 12*strings.Count(strings.ToLower(m[7]), "p")
		}
		date := time.Date(y, time.Month(number(month)), number(day), hour, number(m[5]), 0, 0, time.UTC)
		if int(date.Month()) != number(month) || date.Day() != number(day) {
			return days, i
		}
		seconds, _ := strconv.ParseFloat(m[6], 64) // none are 0
		offset := number(strings.Replace(m[8], ":", "", 1))
		days = append(days, (float64(date.Unix()-int64(offset/100*3600+offset%100*60))+seconds)/86400)
	}
	return days, -1
}
