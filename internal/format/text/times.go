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
	// packedDate is ISO 8601's basic format, such as 19780131.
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
	for _, part := range parts[1:3] {
		if isWord(part) && Month(part) == 0 {
			return false
		}
	}
	return true
}

// isWord tells a part of a date that is in letters from one that is in digits.
func isWord(part string) bool { return part[0] > '9' }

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
	furthest := 0 // If no order fits, the message names the field that stopped the best of them.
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
	for _, other := range others {
		if totalVariation(other) <= margin*totalVariation(days) {
			return false
		}
	}
	return true
}

// totalVariation adds up the distances from each value to the next.
func totalVariation(values []float64) float64 {
	total := 0.0
	for i := 1; i < len(values); i++ {
		total += math.Abs(values[i] - values[i-1])
	}
	return total
}

// readDates reads fields in one order, as days since 1970. bad is the index of the first that is no date, or -1.
func readDates(fields []string, order string) (days []float64, bad int) {
	for i, field := range fields {
		day, ok := readDate(field, order)
		if !ok {
			return days, i
		}
		days = append(days, day)
	}
	return days, -1
}

func readDate(field, order string) (days float64, ok bool) {
	if IsPackedDate(field) {
		field = packedDate.ReplaceAllString(field, "$1-$2-$3")
	}
	match := datePattern.FindStringSubmatch(field)
	if match == nil {
		return 0, false
	}
	first, second, third := match[1], match[2], match[3]
	day, month, year := first, second, third
	switch {
	case isWord(first):
		month, day = first, second
	case len(first) == 4, order == "ymd" && len(first) == 2:
		year, day = first, third
	case order == "ymd":
		return 0, false
	case order == "mdy" && !isWord(second) && !strings.Contains(field, first+"."+second):
		// Nobody who writes a date with dots puts the month first.
		month, day = first, second
	}
	yearNumber := partNumber(year)
	if len(year) <= 2 {
		yearNumber = FullYear(yearNumber)
	}

	hour := hourOfDay(match[4], match[7])
	minute := partNumber(match[5])
	seconds, _ := strconv.ParseFloat(match[6], 64) // A time without seconds gives 0.
	date := time.Date(yearNumber, time.Month(partNumber(month)), partNumber(day), hour, minute, 0, 0, time.UTC)
	// time.Date turns 30 February into a day of March.
	if int(date.Month()) != partNumber(month) || date.Day() != partNumber(day) {
		return 0, false
	}
	const secondsPerDay = 86400
	return (float64(date.Unix()-zoneOffset(match[8])) + seconds) / secondsPerDay, true
}

// partNumber returns the value of some digits, or the number of a month's name. Anything else gives 0.
func partNumber(part string) int {
	n, err := strconv.Atoi(part)
	if err != nil {
		return Month(part)
	}
	return n
}

// hourOfDay returns an hour on the 24-hour clock. meridiem is AM, PM or empty.
func hourOfDay(digits, meridiem string) int {
	hour := partNumber(digits)
	switch strings.ToLower(meridiem) {
	case "am":
		return hour % 12
	case "pm":
		return hour%12 + 12
	}
	return hour
}

// zoneOffset returns the seconds by which a zone such as +05:30 is ahead of UTC.
func zoneOffset(zone string) int64 {
	hhmm := partNumber(strings.Replace(zone, ":", "", 1))
	hours := hhmm / 100
	minutes := hhmm % 100
	return int64(3600*hours + 60*minutes)
}

// MaxTime is the limit on a time from the start, in a scenario or in a table. In fixed point it fits 63 bits.
const MaxTime = 1e9
