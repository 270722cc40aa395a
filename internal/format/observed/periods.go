package observed

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

// A period is a week or a month of a year. Its scale is numbers if the text leaves open which, as 2020-07 does.
type period struct {
	year, number int
	scale        scale
}

const (
	yearPart   = `(?P<year>(?:1[5-9]|2[01])\d\d)`
	numberPart = `(?P<number>\d\d?)`
	monthPart  = `(?P<number>\pL{3,9})\.?`
	weekWord   = `(?:w|wk|week|kw|ew|se)[-_ ]?`
)

var periodForms = []struct {
	pattern *regexp.Regexp
	scale   scale
}{
	{regexp.MustCompile(`(?i)^` + yearPart + `[-_/., ]*` + weekWord + numberPart + `$`), weeks},
	{regexp.MustCompile(`(?i)^` + weekWord + numberPart + `[-_/., ]+` + yearPart + `$`), weeks},
	{regexp.MustCompile(`(?i)^` + yearPart + `[-_ ]?m` + numberPart + `$`), months},
	{regexp.MustCompile(`^` + yearPart + `[-_/ ]` + monthPart + `$`), months},
	{regexp.MustCompile(`^` + monthPart + `[-_/, ]+` + yearPart + `$`), months},
	{regexp.MustCompile(`^` + yearPart + `[-_/ ]` + numberPart + `$`), numbers},
	{regexp.MustCompile(`^` + numberPart + `[-/]` + yearPart + `$`), numbers},
}

// parsePeriod reads a week or a month that is written with its year, such as 2022-W40, 2020-53 or Mar 2020.
func parsePeriod(field string) (period, bool) {
	for _, form := range periodForms {
		parts := form.pattern.FindStringSubmatch(field)
		if parts == nil {
			continue
		}
		year, _ := strconv.Atoi(parts[form.pattern.SubexpIndex("year")]) // The pattern has only digits there.
		written := parts[form.pattern.SubexpIndex("number")]
		number, err := strconv.Atoi(written)
		if err != nil {
			number = text.Month(written)
		}
		return period{year, number, form.scale}, err == nil || number > 0
	}
	return period{}, false
}

var shortMonth = regexp.MustCompile(`^(\pL{3,9})-(\d\d)$`)

// shortMonths reads months as a spreadsheet saves them, such as Oct-20. That could be a day as well, so the column
// must be named for months, or each field must be a month from the one before.
func shortMonths(c *cells) ([]period, bool) {
	var periods []period
	for i, field := range c.fields {
		parts := shortMonth.FindStringSubmatch(field)
		if parts == nil || text.Month(parts[1]) == 0 {
			return nil, false
		}
		year, _ := strconv.Atoi(parts[2]) // The pattern has only digits there.
		p := period{text.FullYear(year), text.Month(parts[1]), months}
		if i > 0 && !monthName.MatchString(c.name) && math.Abs(p.monthIndex()-periods[i-1].monthIndex()) != 1 {
			return nil, false
		}
		periods = append(periods, p)
	}
	return periods, true
}

// monthIndex counts a month from the start of the year 0.
func (p period) monthIndex() float64 { return float64(12*p.year + p.number - 1) }

// unpackPeriod reads a number such as 202240 as a year and a week or month.
func unpackPeriod(value float64) (period, bool) {
	if value != math.Trunc(value) || value < 1800_00 || value >= 2200_00 {
		return period{}, false
	}
	p := period{year: int(value) / 100, number: int(value) % 100}
	return p, p.number <= 53
}

func isPackedPeriod(value float64) bool {
	_, ok := unpackPeriod(value)
	return ok
}

func isPeriod(field string) bool {
	_, ok := parsePeriod(field)
	return ok
}

// isCalendar recognizes a date, a week or a month that cannot be taken for a number.
func isCalendar(field string) bool { return text.IsDate(field) || isPeriod(field) }

const secondsPerDay = 86400

// dateOf returns the moment that is some days after the start of 1970.
func dateOf(days float64) time.Time { return time.Unix(int64(math.Round(days*secondsPerDay)), 0).UTC() }

// A calendar numbers the weeks of a year. In both that are in use, week 1 is the one with 4 January. ISO weeks
// begin on Monday and MMWR weeks on Sunday, so different years have 53 of them.
type calendar struct {
	name string
	// lead is how many days of its week had passed by 1 January 1970, a Thursday.
	lead int
}

var (
	iso  = calendar{"ISO", 3}
	mmwr = calendar{"MMWR", 4}
)

// weekOf returns the week that holds a day, with both counted from the start of 1970.
func (c calendar) weekOf(day float64) float64 { return math.Floor((day + float64(c.lead)) / 7) }

// index counts a week of some year from the start of 1970.
func (c calendar) index(year, week int) float64 {
	fourth := time.Date(year, time.January, 4, 0, 0, 0, 0, time.UTC)
	return c.weekOf(float64(fourth.Unix()/secondsPerDay)) + float64(week-1)
}

func (c calendar) has(p period) bool { return c.index(p.year, p.number) < c.index(p.year+1, 1) }

func (c calendar) format(index float64) string {
	year := dateOf(7*index - float64(c.lead) + 3).Year() // A week belongs to the year of its middle day.
	return fmt.Sprintf("%d-W%02.0f", year, index-c.index(year, 1)+1)
}

// span returns the number of weeks from the first of some to the last.
func (c calendar) span(periods []period) float64 {
	first, last := math.Inf(1), math.Inf(-1)
	for _, p := range periods {
		index := c.index(p.year, p.number)
		first = min(first, index)
		last = max(last, index)
	}
	return last - first
}

var (
	isoName  = regexp.MustCompile(`(?i)iso`)
	mmwrName = regexp.MustCompile(`(?i)mmwr|cdc`)
)

// chooseCalendar returns the calendar of a column of weeks, and whether that is a guess which matters. A week 53
// settles it, and so does the column's name. Otherwise it is the one in which fewer weeks are missing.
func chooseCalendar(periods []period, name string) (chosen calendar, guessed bool) {
	switch {
	case !all(periods, iso.has):
		return mmwr, false
	case !all(periods, mmwr.has), isoName.MatchString(name):
		return iso, false
	case mmwrName.MatchString(name):
		return mmwr, false
	case mmwr.span(periods) < iso.span(periods):
		return mmwr, true
	}
	return iso, mmwr.span(periods) != iso.span(periods)
}

// periodScale tells weeks from months. Within one year the choice changes only the name of the unit.
func periodScale(periods []period, name string) scale {
	marked := slices.IndexFunc(periods, func(p period) bool { return p.scale != numbers })
	switch {
	case marked >= 0:
		return periods[marked].scale
	case weekName.MatchString(name):
		return weeks
	case monthName.MatchString(name), all(periods, func(p period) bool { return p.number <= 12 }):
		return months
	}
	return weeks
}

// setPeriods makes the timeline one of weeks or months, with a period for each of the distinct fields.
func (l *timeline) setPeriods(periods []period) error {
	l.scale = periodScale(periods, l.cells.name)
	guessed := false
	if l.scale == weeks {
		l.calendar, guessed = chooseCalendar(periods, l.cells.name)
	}
	if guessed {
		l.note("no row has a week 53, so the weeks are taken as %s weeks; if one is missing, name the column iso_week or mmwr_week, and give --interval 1", l.calendar.name)
	}
	values := make([]float64, len(periods))
	for i, p := range periods {
		var ok bool
		values[i], ok = l.periodIndex(p)
		if !ok {
			return fault.At(l.cells.place(i), "%q is not a %s: the year %d has none of that number", l.cells.fields[i], l.unit(), p.year)
		}
	}
	l.values = l.cells.spread(values)
	return nil
}

// periodIndex returns the place of a period on the timeline. Week 0 is the one before week 1.
func (l *timeline) periodIndex(p period) (float64, bool) {
	if p.scale != numbers && p.scale != l.scale {
		return 0, false
	}
	if l.scale == months {
		return p.monthIndex(), p.number >= 1 && p.number <= 12
	}
	return l.calendar.index(p.year, p.number), l.calendar.has(p)
}
