package observed

import (
	"regexp"
	"slices"

	"github.com/epigpu/epigpu/internal/format/text"
)

// A datePart is a year, a month, a week or a day that has a column of its own, such as MMWR_YEAR.
type datePart struct {
	name        *regexp.Regexp
	least, most float64
}

var (
	yearField  = datePart{regexp.MustCompile(`(?i)^(.*[-_. ]|iso|epi|mmwr|melde)?(year|yr|jahr|ann[eé]e|a[nñ]o)$`), 1500, 2199}
	monthField = datePart{regexp.MustCompile(`(?i)^(.*[-_. ])?(month|monat|mois|mes)$`), 1, 12}
	dayField   = datePart{regexp.MustCompile(`(?i)^(day|tag|jour|d[ií]a|day.of.month)$`), 1, 31}
	weekField  = datePart{regexp.MustCompile(`(?i)^(.*[-_. ]|iso|epi|mmwr|melde|kalender)?(week|wk|kw|woche|semaine|semana)([-_. ]?(no|nr|num|number))?\.?$`), 0, 53}
)

func (p datePart) takes(field string) bool {
	number, ok := parseNumber(field)
	if !ok {
		return p == monthField && text.Month(field) > 0 && !isCalendar(field)
	}
	return p.holds(number)
}

func (p datePart) holds(number float64) bool {
	return number >= p.least && number <= p.most && isWhole(number)
}

// partColumn returns the first column that is named like a part of a date and has values in its range, or -1.
func (t *Table) partColumn(part datePart) int {
	for column, name := range t.Header {
		if part.name.MatchString(name) && mostly(sample(t.rows, column), part.takes) {
			return column
		}
	}
	return -1
}

// isDayOfMonth reports whether a timeline of numbers begins again as a column of months changes.
func (t *Table) isDayOfMonth(l *timeline) bool {
	month := t.partColumn(monthField)
	if l.scale != numbers || month < 0 || !dayField.name.MatchString(l.cells.name) || slices.Max(l.distinct()) > 31 {
		return false
	}
	for i := 1; i < len(t.rows); i++ {
		low := min(l.values[i-1], l.values[i])
		high := max(l.values[i-1], l.values[i])
		if t.rows[i].Field(month) != t.rows[i-1].Field(month) && low <= 7 && high >= 24 {
			return true
		}
	}
	return false
}

// dayCountsOn reports whether a column of days goes on counting through the end of a month, and so is no part of a date.
func (c *Cases) dayCountsOn(year, month, day int) bool {
	months, monthsErr := c.readColumns(year, month)
	days, daysErr := c.readColumns(day)
	if monthsErr != nil || daysErr != nil || !subdivides(days, months) || !keepsOrder(days, months) {
		return false
	}
	return len(months.distinct()) > 1 || !all(days.distinct(), dayField.holds)
}

// countsOn reports whether a column of weeks or months goes on counting through New Year, and so needs no year.
func (t *Table) countsOn(yearColumn, column int) bool {
	lowest, highest := map[float64]float64{}, map[float64]float64{}
	for _, row := range t.rows {
		year, hasYear := parseNumber(row.Field(yearColumn))
		number, hasNumber := parseNumber(row.Field(column))
		if !hasYear || !hasNumber {
			continue
		}
		if _, seen := lowest[year]; !seen {
			lowest[year] = number
		}
		lowest[year] = min(lowest[year], number)
		highest[year] = max(highest[year], number)
	}
	for year, number := range highest {
		if next, seen := lowest[year+1]; seen && next == number+1 {
			return true
		}
	}
	return false
}
