package observed

import (
	"regexp"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/format/text"
)

var (
	// replicateName marks rows that repeat one experiment, and are not parts of one population.
	replicateName = regexp.MustCompile(`(?i)^(run|rep|replicate|replication|repeat|trial|sim|simulation|seed)([-_. ]?(id|no|number))?$`)
	// labelName marks numbers that stand for places or groups, and countName those that were counted.
	labelName = regexp.MustCompile(`(?i)(code|fips|geoid)$|^(zip|age|sex|gender|group|region|state|province|county|district|city|site|ward|school)([-_. ]?(id|no|number|group))?$`)
	countName = regexp.MustCompile(`^[A-Z]\d?$|(?i)(^|[^a-z])(new|per|cum|count|total|cases|deaths|tests|tested|positives?|admissions|infected|recovered)($|[^a-z])`)
)

// A tally has what one column holds in the rows of each of some times.
type tally [][]string

// sampleGroups returns some of the groups from all over the table: of those that have several reports, and of the rest.
func sampleGroups(groups [][]report) [][]report {
	const most = 100
	var some [][]report
	for _, several := range []bool{true, false} {
		kind := slices.DeleteFunc(slices.Clone(groups), func(group []report) bool { return isRepeated(group) != several })
		for i := 0; i < len(kind); i += 1 + len(kind)/most {
			some = append(some, kind[i])
		}
	}
	return some
}

// tally returns the fields of some columns in some groups of reports, joined into one for each row.
func (t *Table) tally(groups [][]report, columns ...int) tally {
	fields := make(tally, len(groups))
	parts := make([]string, len(columns))
	for i, group := range groups {
		for _, r := range group {
			for j, column := range columns {
				parts[j] = t.rows[r.row].Field(column)
			}
			fields[i] = append(fields[i], strings.Join(parts, "\x00"))
		}
	}
	return fields
}

// labelColumns returns the columns that tell apart the rows of one time, with those of words first. Other counts
// differ between such rows too, so a column of numbers is a label only if it is named or behaves like one.
func (c *Cases) labelColumns(groups [][]report) []int {
	t := c.table
	groups = sampleGroups(groups)
	var worded, numbered, doubtful []int
	for _, column := range c.otherColumns() {
		name := t.Header[column]
		fields := t.tally(groups, column)
		switch {
		case !fields.differs() || column == groups[0][0].column:
			// The column tells no rows apart, or holds the counts themselves.
		case slices.ContainsFunc(slices.Concat(fields...), isWord):
			worded = append(worded, column)
		case isLabelName(name), fields.isComplete():
			numbered = append(numbered, column)
		case !countName.MatchString(name) && !fields.dependsOnTime() && (fields.repeatsValues() || fields.isRagged()):
			doubtful = append(doubtful, column)
		}
	}
	labels := slices.Concat(worded, numbered)
	return append(labels, t.missingLabels(groups, labels, doubtful)...)
}

// missingLabels returns those of some doubtful columns that it takes, beside the known labels, to tell the rows of
// each time apart. It returns none if all of them together fail to.
func (t *Table) missingLabels(groups [][]report, known, doubtful []int) []int {
	suffice := func(more ...int) bool { return t.tally(groups, slices.Concat(known, more)...).isKey() }
	if len(doubtful) == 0 || len(known) > 0 && suffice() {
		return nil
	}
	if at := slices.IndexFunc(doubtful, func(column int) bool { return suffice(column) }); at >= 0 {
		return doubtful[at : at+1]
	}
	if suffice(doubtful...) {
		return doubtful
	}
	return nil
}

func isWord(field string) bool { return !isBlank(field) && !text.IsNumber(field) }

func isLabelName(name string) bool {
	isPart := func(part datePart) bool { return part.name.MatchString(name) }
	isTime := usualTimeName.MatchString(name) || slices.ContainsFunc([]datePart{yearField, monthField, weekField, dayField}, isPart)
	return (isTime || labelName.MatchString(name) || replicateName.MatchString(name)) && !countName.MatchString(name)
}

func frequencies(fields []string) map[string]int {
	counts := map[string]int{}
	for _, field := range fields {
		counts[field]++
	}
	return counts
}

// differs reports whether the rows of some time differ.
func (t tally) differs() bool {
	return slices.ContainsFunc(t, func(fields []string) bool { return len(frequencies(fields)) > 1 })
}

// isComplete reports whether nearly every time that has several rows has all of the values.
func (t tally) isComplete() bool {
	values := len(frequencies(slices.Concat(t...)))
	several, complete := 0, 0
	for _, fields := range t {
		if len(fields) > 1 {
			several++
		}
		if len(frequencies(fields)) == values {
			complete++
		}
	}
	return 10*complete >= 9*several
}

// repeatsValues reports whether the average value stands in two rows or more.
func (t tally) repeatsValues() bool {
	fields := slices.Concat(t...)
	return 2*len(frequencies(fields)) <= len(fields)
}

// isRagged reports whether the number of rows changes from time to time. It does where only those places have a row
// that have a case, and seldom among replicates.
func (t tally) isRagged() bool {
	times := map[int]int{}
	commonest := 0
	for _, fields := range t {
		times[len(fields)]++
		commonest = max(commonest, times[len(fields)])
	}
	return 2*commonest < len(t)
}

// dependsOnTime reports whether time explains most of the variance of the numbers, as it does that of an outbreak's
// counts. As in an analysis of variance, it compares the mean square within times with the total mean square.
func (t tally) dependsOnTime() bool {
	within, withinDegrees := 0.0, 0
	for _, fields := range t {
		squares, degrees := sumOfSquares(fields)
		within += squares
		withinDegrees += degrees
	}
	total, totalDegrees := sumOfSquares(slices.Concat(t...))
	return 2*within*float64(totalDegrees) < total*float64(withinDegrees)
}

// sumOfSquares returns that of the numbers among some fields about their mean, by Welford's algorithm, and its
// degrees of freedom.
func sumOfSquares(fields []string) (squares float64, degrees int) {
	mean, n := 0.0, 0
	for _, field := range fields {
		if number, ok := parseNumber(field); ok {
			n++
			deviation := number - mean
			mean += deviation / float64(n)
			squares += deviation * (number - mean)
		}
	}
	return squares, max(n-1, 0)
}

// isKey reports whether two rows of one time never have the same value, or far more seldom than chance would have it.
// The second allows for a row that was entered twice.
func (t tally) isKey() bool {
	pairs := func(n int) float64 { return float64(n) * float64(n-1) / 2 }
	tiedPairs := func(fields []string) float64 {
		tied := 0.0
		for _, n := range frequencies(fields) {
			tied += pairs(n)
		}
		return tied
	}
	tied, possible := 0.0, 0.0
	for _, fields := range t {
		tied += tiedPairs(fields)
		possible += pairs(len(fields))
	}
	fields := slices.Concat(t...)
	byChance := possible * tiedPairs(fields) / pairs(len(fields))
	return 10*tied <= byChance
}
