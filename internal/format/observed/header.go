package observed

import (
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/format/text"
)

// maxTitles is how many rows may stand above a header that is known only by what it holds.
const maxTitles = 20

func isValue(field string) bool { return text.IsFigure(field) || isCalendar(field) }

// splitCaseHeader divides the first rows of a table that has a row for each time or case. A header is usually the
// last row of words. But it may hold numbers, as in "week,2019,2020", and a line list's first rows may hold none;
// then it is the row that names the column of times.
func splitCaseHeader(head []text.Row, timeColumn string) (header text.Row, body []text.Row) {
	namesTimes := func(field string) bool {
		if isValue(field) {
			return false
		}
		given := timeColumn != "" && strings.EqualFold(field, timeColumn)
		return given || usualTimeName.MatchString(field) || dateName.MatchString(field) || weekField.name.MatchString(field)
	}
	header, body = text.SplitHeaderBy(head, isCalendar)
	usable := header.Line != 0 && len(body) > 0 && !isHeaderOver(body[0], body[1:], usualTimeName.MatchString)
	if usable && slices.ContainsFunc(header.Fields, namesTimes) {
		return header, body
	}
	for i, row := range head[:min(len(head), maxTitles)] {
		if isHeaderOver(row, head[i+1:], namesTimes) {
			return row, head[i+1:]
		}
	}
	if header.Line == 0 && len(body) > 1 {
		// A word above a first column of values is a header too.
		corner := body[0].Field(0)
		if !isValue(corner) && !isBlank(corner) && mostly(sample(body[1:], 0), isValue) {
			return body[0], body[1:]
		}
	}
	return header, body
}

// isHeaderOver reports whether a row is as wide as those below it, and has some name over a column of values.
// A line such as "Date: 2024-05-01" above a table is no header, since its name has a word below it.
func isHeaderOver(row text.Row, below []text.Row, isName func(string) bool) bool {
	if slices.ContainsFunc(below[:min(len(below), maxTitles)], func(r text.Row) bool { return len(r.Fields) > len(row.Fields) }) {
		return false
	}
	for column, field := range row.Fields {
		if !isName(field) {
			continue
		}
		values := sample(below, column)
		if len(values) > 0 && isValue(values[0]) && mostly(values, isValue) {
			return true
		}
	}
	return false
}
