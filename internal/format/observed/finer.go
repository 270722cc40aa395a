package observed

import (
	"maps"
	"math"
	"regexp"
	"slices"
)

// timeWord finds a unit of time in a name such as hours or outbreak_day.
var timeWord = regexp.MustCompile(`(?i)(^|[^a-z])(time|days?|hours?)($|[^a-z])`)

func isTimeName(name string) bool {
	return usualTimeName.MatchString(name) || timeWord.MatchString(name) && !countName.MatchString(name)
}

// finestTimeline returns a timeline, unless its times repeat and a column that is named like a time tells those rows
// apart, as hours do beside dates. Then it returns the times of that column.
func (c *Cases) finestTimeline(l *timeline) *timeline {
	t := c.table
	userHasChosen := t.options.TimeColumn != "" || c.selection.hasCalendar()
	timesRepeat := len(l.distinct()) != len(t.rows)
	if userHasChosen || c.selection.LineList || !timesRepeat {
		return l
	}
	finest := l
	for column, name := range t.Header {
		if !isTimeName(name) || revisionName.MatchString(name) {
			continue
		}
		finer, err := c.readColumns(column)
		if err != nil || finer.scale != numbers || !subdivides(finer, finest) {
			continue
		}
		// Dates that go back and forth beside an even count are those of some later event, such as a report.
		if keepsOrder(finer, finest) || finest.scale == dates && isEven(finer) {
			finest = finer
		}
	}
	if finest != l {
		c.noteChoice(finest, l)
	}
	return finest
}

// coarseTimes returns the time that one timeline has for each time of a finer one. It returns nil if some have
// several, as the hour of the day has among dates, or if the finer one has a gap where the other has none.
func coarseTimes(fine, coarse *timeline) map[float64]float64 {
	times := map[float64]float64{}
	for i, time := range coarse.values {
		if math.IsNaN(time) {
			continue
		}
		earlier, seen := times[fine.values[i]]
		if math.IsNaN(fine.values[i]) || seen && earlier != time {
			return nil
		}
		times[fine.values[i]] = time
	}
	return times
}

// subdivides reports whether a timeline tells apart all the rows that another does, and more.
func subdivides(fine, coarse *timeline) bool {
	return len(coarseTimes(fine, coarse)) > len(coarse.distinct())
}

// keepsOrder reports whether a timeline never goes back while a finer one goes on.
func keepsOrder(fine, coarse *timeline) bool {
	times := coarseTimes(fine, coarse)
	latest := math.Inf(-1)
	for _, time := range slices.Sorted(maps.Keys(times)) {
		if times[time] < latest {
			return false
		}
		latest = times[time]
	}
	return true
}

// isEven reports whether most times of a timeline are one step apart, and none are closer.
func isEven(l *timeline) bool {
	gaps := gapsOf(l.distinct())
	return len(gaps) > 0 && median(gaps) <= (1+unevenness)*slices.Min(gaps)
}
