package observed

import (
	"math"
	"regexp"
	"slices"

	"github.com/epigpu/epigpu/internal/format/text"
)

// serialOf1970 is the number by which a spreadsheet knows 1 January 1970.
const serialOf1970 = 25569

var (
	dateName = regexp.MustCompile(`(?i)date|datum|fecha|onset|^data$|(week|wk).?(end|start|begin|commenc)`)
	// modelTimeName is what a model's own table calls its times.
	modelTimeName = regexp.MustCompile(`(?i)^(t|time|step)$`)
)

// isSerial reports whether a number could be a spreadsheet's date, from 1908 to 2119.
func isSerial(value float64) bool { return value >= 3000 && value <= 80_000 }

// isRecentSerial narrows that to the years from 1954 to 2064.
func isRecentSerial(value float64) bool { return value >= 20_000 && value <= 60_000 }

// decode looks in a timeline of numbers for a calendar: a spreadsheet's dates, weeks such as 202240, or weeks
// that begin again at New Year. A start or an end that the user gave can tell which is meant.
func (l *timeline) decode(s Selection) error {
	if l.scale != numbers {
		return nil
	}
	known := l.distinct()
	switch {
	case l.meansSerials(known, s):
		if !s.hasDate() {
			l.note("times such as %s are taken as a spreadsheet's dates, this one as %s; --start 0 takes them as plain numbers",
				l.format(known[0]), (&timeline{scale: dates}).format(known[0]-serialOf1970))
		}
		l.scale = dates
		l.serial = true
		for i := range l.values {
			l.values[i] -= serialOf1970
		}
	case l.meansPeriods(known, s):
		return l.unpack()
	case weekName.MatchString(l.cells.name) && known[0] >= 1 && known[len(known)-1] <= 53:
		l.unwrap(known[len(known)-1])
	}
	return nil
}

// meansSerials reports whether some numbers, which are in order, are the serial numbers of a spreadsheet's dates.
func (l *timeline) meansSerials(known []float64, s Selection) bool {
	first, last := known[0], known[len(known)-1]
	start, startIsNumber := parseNumber(s.Start)
	switch {
	case !isSerial(first) || !isSerial(last):
		return false
	case s.hasDate():
		return true
	case startIsNumber && !isSerial(start), modelTimeName.MatchString(l.cells.name):
		return false
	case dateName.MatchString(l.cells.name):
		return true
	}
	// With no name to go by, they must be recent, and far closer to each other than to 0.
	return isRecentSerial(first) && isRecentSerial(last) && last-first < first/10
}

// meansPeriods reports whether some numbers, which are in order, are each a year and a week or month, as 202240 is.
func (l *timeline) meansPeriods(known []float64, s Selection) bool {
	start, startIsNumber := parseNumber(s.Start)
	switch {
	case !all(known, isPackedPeriod):
		return false
	case s.hasDate() || s.hasPeriod():
		return true
	case startIsNumber && !isPackedPeriod(start):
		return false
	case weekName.MatchString(l.cells.name), monthName.MatchString(l.cells.name):
		return true
	}
	for i := 1; i < len(known); i++ {
		before, _ := unpackPeriod(known[i-1])
		after, _ := unpackPeriod(known[i])
		if after.year == before.year+1 && after.number == 1 && (before.number == 12 || before.number >= 52) {
			return true
		}
	}
	// Round numbers such as 200000 and 210000 would all be a week 0.
	return !modelTimeName.MatchString(l.cells.name) && all(known, func(value float64) bool { return math.Mod(value, 100) != 0 })
}

// unpack reads numbers such as 202240 as weeks or months.
func (l *timeline) unpack() error {
	periods := make([]period, len(l.cells.fields))
	for i, at := range l.cells.of {
		if at >= 0 {
			periods[at], _ = unpackPeriod(l.values[i])
		}
	}
	if err := l.setPeriods(periods); err != nil {
		return err
	}
	if !weekName.MatchString(l.cells.name) && !monthName.MatchString(l.cells.name) {
		l.note("times such as %s are taken as a year and a %s; --start 0 takes them as plain numbers", l.cells.fields[0], l.unit())
	}
	return nil
}

// unwrap makes a season of weeks that have no year, if the order of the rows shows that they pass New Year.
func (l *timeline) unwrap(highest float64) {
	inOrder := slices.DeleteFunc(slices.Clone(l.values), math.IsNaN)
	first := firstWeekOfSeason(inOrder)
	// Regions that each run from week 1 to 52 make the same leap, but have no week below their first.
	if first <= slices.Min(inOrder) {
		return
	}
	l.scale = season
	l.firstWeek = first
	l.lastWeek = max(highest, 52)
	for i, week := range l.values {
		if week < first {
			l.values[i] += l.lastWeek
		}
	}
	l.note("the weeks have no year, so those below %s are taken to follow week %s; --time-column YEAR,WEEK names a column of years",
		text.FormatFloat(first), text.FormatFloat(l.lastWeek))
}

// firstWeekOfSeason returns the week at which some rows begin, if they leap across New Year, and otherwise 0. The
// direction of the leap tells whether the rows run forward or backward in time.
func firstWeekOfSeason(weeks []float64) float64 {
	const leap = 49
	for _, step := range gapsOf(weeks) {
		if step <= -leap {
			return weeks[0]
		}
		if step >= leap {
			return weeks[len(weeks)-1]
		}
	}
	return 0
}

// inSeason counts a week on from the first year of a season. A week between its end and its beginning belongs to
// whichever is nearer.
func (l *timeline) inSeason(week float64) float64 {
	end := slices.Max(l.distinct()) - l.lastWeek
	if week < (end+l.firstWeek)/2 {
		return week + l.lastWeek
	}
	return week
}
