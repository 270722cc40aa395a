package network

import (
	"slices"

	"github.com/epigpu/epigpu/internal/format/text"
)

// doubtColumns warns where the first two columns are probably not the ends.
func (l *edgeList) doubtColumns(rows []text.Row) {
	if l.width < 3 || isDictionary(rows[0].Fields) {
		return
	}
	first := column(rows, 0)
	second := column(rows, 1)
	third := column(rows, 2)
	switch {
	case startsWithTimes(first, second, third):
		l.note("WARNING: columns 2 and 3 look like the nodes, and column 1 like a time; if so, give --columns 2,3")
	case overlap(first, second) == 0 && overlap(first, third) > 0 && l.weight < 0:
		l.note("WARNING: columns 1 and 3 look like the nodes, and column 2 like a kind of edge; if so, give --columns 1,3")
	case l.width > 4:
		l.note("of %d columns, the first two were taken for the ends; --columns picks others", l.width)
	}
}

// doubtMatrix warns of a header that names the rows, though the table as a whole is no matrix.
func (l *edgeList) doubtMatrix(rows []text.Row) {
	const mostColumns = 64
	if l.options.Format != "" || l.options.namesColumns() || isEdgeHeader(l.header) || all(l.header, isEntry) {
		return
	}
	names := distinct(l.header)
	for at := range min(len(l.header), mostColumns) {
		if named := shared(distinct(column(rows, at)), names); named >= 3 && 2*named >= len(rows) {
			l.note("WARNING: the header names the rows, as that of a matrix does; if this is one, keep only its names and entries, and give --format matrix")
			return
		}
	}
}

// startsWithTimes recognizes a log of contacts: a time, and then two people.
func startsWithTimes(first, second, third []string) bool {
	if all(first, isTimestamp) && !all(second, isTimestamp) {
		return true
	}
	firsts := distinct(first)
	seconds := distinct(second)
	thirds := distinct(third)
	lastTwoShareNames := len(thirds) >= 10 && 2*shared(thirds, seconds) > len(thirds)
	firstStandsApart := 10*shared(firsts, seconds) < len(firsts)
	if lastTwoShareNames && firstStandsApart {
		return true
	}
	// Steps and people can both be numbered from 1. Then the steps are in order, and nobody meets themselves.
	if !ascends(first) || len(first) < 5 || len(thirds) < 3 || hasLoop(second, third) {
		return false
	}
	lastTwoOverlap := overlap(second, third)
	if lastTwoOverlap > 0 && !text.IsNumber(second[0]) {
		return true
	}
	return lastTwoOverlap >= 1.0/3 && (lastTwoOverlap > overlap(first, second) || hasLoop(first, second))
}

// hasLoop reports whether two columns have the same value in some row.
func hasLoop(one, other []string) bool {
	for i := range one {
		if one[i] == other[i] {
			return true
		}
	}
	return false
}

// doubtWeights warns where a column with no telling name could hold times as well as weights.
func (l *edgeList) doubtWeights(rows []text.Row) {
	if isWeightName(l.heading(l.weight)) {
		return
	}
	values := column(rows, l.weight)
	isYear := func(field string) bool { return smallNumber(field) >= 1900 && smallNumber(field) <= 2100 }
	likeSteps := len(distinct(values)) >= 10 && ascends(values)
	likeYears := len(distinct(values)) >= 3 && all(values, isYear)
	if likeSteps || likeYears {
		l.note("%s was taken for the weights, but could hold times; if so, give --columns %d,%d", l.columnName(l.weight), l.source+1, l.target+1)
	}
}

// doubtZeros warns of rows that may stand for pairs with no edge, as in a matrix that was melted into a list.
func (l *edgeList) doubtZeros() {
	zeros := 0
	for edge, weight := range l.Weights {
		if weight == 0 && l.From[edge] != l.To[edge] {
			zeros++
		}
	}
	if zeros > 0 && !l.options.FirstRules {
		l.note("the weight is 0 in %s; where weights are not used, as in network and graph stats, those are edges like any other, so leave out any that mean no edge",
			text.Count(zeros, "row"))
	}
}

func column(rows []text.Row, at int) []string {
	values := make([]string, len(rows))
	for i, row := range rows {
		values[i] = row.Field(at)
	}
	return values
}

func all(values []string, is func(string) bool) bool {
	return !slices.ContainsFunc(values, func(value string) bool { return !is(value) })
}

// ascends reports whether the values are numbers that rise and never fall.
func ascends(values []string) bool {
	numbers := make([]float64, len(values))
	for i, value := range values {
		number, err := text.Float(value)
		if err != nil {
			return false
		}
		numbers[i] = number
	}
	return len(numbers) > 1 && slices.IsSorted(numbers) && numbers[0] < numbers[len(numbers)-1]
}

func distinct(values []string) map[string]bool {
	set := map[string]bool{}
	for _, value := range values {
		set[value] = true
	}
	return set
}

// shared returns the size of the intersection of two sets.
func shared(one, other map[string]bool) (n int) {
	for value := range one {
		if other[value] {
			n++
		}
	}
	return n
}

// overlap returns the Jaccard index of two columns: the share of all their values that both have.
func overlap(one, other []string) float64 {
	ones, others := distinct(one), distinct(other)
	both := shared(ones, others)
	return float64(both) / float64(len(ones)+len(others)-both)
}
