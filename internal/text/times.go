package text

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/epigpu/epigpu/internal/fault"
)

var (
	// datePattern has three parts, of which a month may be a word, and perhaps a time of day.
	datePattern = regexp.MustCompile(`^(?:\pL{3,9},? +)??(\d{1,4}|\pL{3,9})(?:st|nd|rd|th)?[-/. ]+(\d{1,2}|\pL{3,9})(?:st|nd|rd|th)?[-/., ]+(\d{1,4})` +
		`(?:[T, ]+(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([AaPp][Mm])? ?(Z|UTC|[-+]\d\d:?\d\d)?)?$`)
	packedDate = regexp.MustCompile(`^((?:1[5-9]|2[01])\d\d)(0[1-9]|1[0-2])([0-3]\d)$`)
	months     = strings.Fields("jan feb mar apr may jun jul aug sep oct nov dec")
)

func isDate(field string) bool { return datePattern.MatchString(field) && !IsNumber(field) }

// Times reads a column of numbers, or of dates, which it gives in days since 1970. order is "dmy", "mdy" or
// empty; dates that could be either are then an error. lines has the line of each field.
func Times(file string, fields []string, lines []int, order string, numbers Column, delimiter byte) (times []float64, dates bool, err error) {
	if !slices.ContainsFunc(fields, func(f string) bool { return !packedDate.MatchString(f) }) {
		fields = slices.Clone(fields)
		for i := range fields {
			fields[i] = packedDate.ReplaceAllString(fields[i], "$1-$2-$3")
		}
	}
	if len(fields) == 0 || !datePattern.MatchString(fields[0]) || IsNumber(fields[0]) {
		for i, field := range fields {
			if err := numbers.Add(field, lines[i]); err != nil {
				return nil, false, fault.At(fault.Line(file, lines[i]), "%q is neither a number nor a date, or not of the same kind as the rest", field)
			}
		}
		return numbers.Values, false, fault.Place(file, numbers.Finish(delimiter))
	}
	var readings [][]float64
	for _, tried := range []string{"dmy", "mdy"} {
		if order != "" && order != tried {
			continue
		}
		days, bad := readDates(fields, tried == "mdy")
		if bad < 0 {
			readings = append(readings, days)
		} else if err == nil || bad > len(times) {
			times, err = days, fault.At(fault.Line(file, lines[bad]), "%q is not a date", fields[bad])
		}
	}
	if len(readings) == 0 {
		return nil, true, err
	}
	for i, day := range readings[0] {
		if day != readings[len(readings)-1][i] {
			return nil, true, fault.At(fault.Line(file, lines[i]), "%s could have the day or the month first; say which with --date-order dmy or mdy", fields[i])
		}
	}
	return readings[0], true, nil
}

// readDates returns the index of the first field that is no date, or -1.
func readDates(fields []string, monthFirst bool) (days []float64, bad int) {
	for i, field := range fields {
		m := datePattern.FindStringSubmatch(field)
		if m == nil {
			return days, i
		}
		day, month, year := m[1], m[2], m[3]
		if first := m[1][0]; len(m[1]) == 4 && first <= '9' {
			day, year = year, day
		} else if first > '9' || monthFirst && m[2][0] <= '9' && !strings.Contains(field, m[1]+"."+m[2]) {
			day, month = month, day
		}
		number := func(s string) int {
			n, err := strconv.Atoi(s)
			if err != nil && len(s) >= 3 {
				n = slices.Index(months, strings.ToLower(s[:3])) + 1
			}
			return n
		}
		y, hour := number(year), number(m[4])
		if len(year) <= 2 {
			y = 1950 + (y+50)%100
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
