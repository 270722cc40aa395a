package network

import (
	"regexp"
	"slices"

	"github.com/epigpu/epigpu/internal/text"
)

var (
	isSourceName = regexp.MustCompile(`(?i)^(source|src|from|origin|orig|ego|sender|tail|(node|id|vertex|person|v|name)[ _]?(1|a|i))([ _]?(node)?[ _]?(id|name)?)$`).MatchString
	isTargetName = regexp.MustCompile(`(?i)^(target|tgt|dst|dest|destination|to|alter|receiver|head|(node|id|vertex|person|v|name)[ _]?(2|b|j))([ _]?(node)?[ _]?(id|name)?)$`).MatchString
)

// findHeader works out, from the first rows of an edge list, the width of a row and the header if there
// is one. It returns how many rows stand above the edges.
func (l *edgeList) findHeader(rows []text.Row) (skipped int, err error) {
	const mostTitles = 12
	// The later rows are edges, and show which columns hold numbers.
	body := rows[min(mostTitles, len(rows)/2):]
	widths := map[int]int{}
	for _, row := range body {
		if widths[len(row.Fields)]++; len(row.Fields) > l.width && l.table.Delimiter() != ' ' || widths[len(row.Fields)] > widths[l.width] && l.table.Delimiter() == ' ' {
			l.width = len(row.Fields)
		}
	}
	if l.width < 2 {
		return 0, l.errorf(body[0].Line, "expected the two ends of an edge; this is not a graph in a known format")
	}
	numeric := make([]bool, l.width)
	for column := range numeric {
		numbers := 0
		for _, row := range body {
			if column < len(row.Fields) && text.IsNumber(row.Fields[column]) {
				numbers++
			}
		}
		numeric[column] = 10*numbers >= 9*len(body)
	}
	for i, row := range rows[:min(mostTitles, len(rows))] {
		if l.isHeading(row.Fields, numeric, rows[i+1:]) && i == skipped || l.namesEnds(row.Fields, rows[i+1:]) && l.header == nil {
			if skipped, l.header = i+1, nil; len(row.Fields) == l.width || len(row.Fields) > l.width && l.table.Delimiter() != ' ' {
				l.header = row.Fields
			}
		}
	}
	switch {
	case skipped == len(rows):
		return 0, l.errorf(rows[skipped-1].Line, "no edges follow the header")
	case l.options.Header == "no" && l.header != nil:
		skipped, l.header = skipped-1, nil
	case l.options.Header == "yes" && l.header == nil:
		skipped, l.header = skipped+1, rows[skipped].Fields
	case l.options.Header == "" && l.header == nil && !slices.Contains(numeric, true) && standsAlone(rows[skipped:]):
		return 0, l.errorf(rows[skipped].Line, "%q could be a header or an edge; say which with --header yes or no", rows[skipped].Fields)
	}
	l.width = max(l.width, len(l.header))
	return skipped, nil
}

// isHeading recognizes a title or a header: a lone field, or words where all edges have numbers.
func (l *edgeList) isHeading(fields []string, numeric []bool, later []text.Row) bool {
	words, wordy := 0, 0
	for column, field := range fields[:min(len(fields), len(numeric))] {
		if numeric[column] {
			if words++; !text.IsNumber(field) {
				wordy++
			}
		}
	}
	lone := len(slices.DeleteFunc(slices.Clone(fields), func(field string) bool { return field == "" })) == 1
	// One bad weight on the first edge does not make it a header: its ends are known from other rows.
	return lone && !text.IsNumber(fields[0]) || 2*wordy > words && !recurs(fields, later) ||
		len(fields) != l.width && !text.IsNumber(fields[0]) && !isDictionary(fields) && !recurs(fields, later)
}

// namesEnds recognizes a header by its usual names, or by the names that the user gave.
func (l *edgeList) namesEnds(fields []string, later []text.Row) bool {
	if given := l.options.Columns; len(given) > 1 && !text.IsNumber(given[0]) {
		return slices.Contains(fields, given[0]) && slices.Contains(fields, given[1])
	}
	return len(fields) >= l.width && slices.ContainsFunc(fields, isSourceName) && slices.ContainsFunc(fields, isTargetName) && !recurs(fields, later)
}

// recurs reports whether either of a row's first two fields is an end in some other row.
func recurs(fields []string, others []text.Row) bool {
	ends := fields[:min(len(fields), 2)]
	return slices.ContainsFunc(others, func(row text.Row) bool {
		return !slices.Equal(row.Fields, fields) && slices.ContainsFunc(row.Fields[:min(len(row.Fields), 2)], func(field string) bool {
			return field != "" && slices.Contains(ends, field)
		})
	})
}

// standsAlone reports whether the first row's names never recur, in a list where nearly all rows' do.
func standsAlone(rows []text.Row) bool {
	if len(rows) < 3 || recurs(rows[0].Fields, rows[1:]) {
		return false
	}
	sample, linked := rows[1:min(len(rows), 50)], 0
	for _, row := range sample {
		if recurs(row.Fields, rows) {
			linked++
		}
	}
	return 10*linked >= 9*len(sample)
}
