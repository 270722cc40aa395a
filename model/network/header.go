package network

import (
	"regexp"
	"slices"

	"github.com/epigpu/epigpu/internal/format/text"
)

var (
	isSourceName = regexp.MustCompile(`(?i)^(source|src|from|origin|orig|ego|sender|tail|(node|id|vertex|person|v|name)[ _]?(1|a|i))([ _]?(node)?[ _]?(id|name)?)$`).MatchString
	isTargetName = regexp.MustCompile(`(?i)^(target|tgt|dst|dest|destination|to|alter|receiver|head|(node|id|vertex|person|v|name)[ _]?(2|b|j))([ _]?(node)?[ _]?(id|name)?)$`).MatchString

	// These names are less sure, as home and work can also say where a contact took place.
	isOtherSourceName = endName(`source|src|from|origin|orig|ori|home|residence|sender|caller|infector`, `i|u|o`, `o|h|start|dep|departure`, `i|o|1|a`)
	isOtherTargetName = endName(`target|tgt|dst|to|destination|dest|des|work|workplace|receiver|recipient|callee|infectee`, `j|v|d`, `d|w|end|arr|arrival`, `j|d|2|b`)

	// quotesRowNames recognizes the start of what R's write.table makes of a data frame.
	quotesRowNames = regexp.MustCompile(`^".*"\n"\d+"[ \t,;]`)
)

// endName returns a test for the name of an end: a word that says so, alone or with a kind of node; a
// letter alone; or a prefix or suffix to a kind of node.
func endName(words, letters, prefixes, suffixes string) func(string) bool {
	const kinds = `([ _.]?(node|vertex|id|name|code|user|person|ind|individual|city|zone|place|location|station|airport|iata|` +
		`county|state|region|country|district|area|subpop|patch|fips|geoid|geocode))`
	pattern := `(?i)^((` + words + `)` + kinds + `*|(` + prefixes + `)` + kinds + `+|` + kinds + `+[ _.]?(` + words + `|` + suffixes + `)|` + letters + `)$`
	return regexp.MustCompile(pattern).MatchString
}

func namesBothEnds(fields []string) bool {
	return slices.ContainsFunc(fields, isSourceName) && slices.ContainsFunc(fields, isTargetName) ||
		slices.ContainsFunc(fields, isOtherSourceName) && slices.ContainsFunc(fields, isOtherTargetName)
}

// namesEndsInWords is namesBothEnds for a row that may be no header, where a letter is as likely to be a node.
func namesEndsInWords(fields []string) bool {
	const mostColumns = 64
	words := slices.Clone(fields[:min(len(fields), mostColumns)])
	return namesBothEnds(slices.DeleteFunc(words, func(field string) bool { return len(field) < 2 }))
}

// findHeader works out, from the first rows of an edge list, the width of a row and the header if there
// is one. It returns how many rows stand above the edges.
func (l *edgeList) findHeader(rows []text.Row) (skipped int, err error) {
	const mostTitles = 12
	// The later rows are edges, and show which columns hold numbers.
	body := rows[min(mostTitles, len(rows)/2):]
	widths := map[int]int{}
	for _, row := range body {
		widths[len(row.Fields)]++
		if len(row.Fields) > l.width && l.table.Delimiter() != ' ' || widths[len(row.Fields)] > widths[l.width] && l.table.Delimiter() == ' ' {
			l.width = len(row.Fields)
		}
	}
	if l.width < 2 {
		return 0, l.errorf(body[0].Line, "expected the two ends of an edge; this is not a graph in a known format, unless it needs --format adjacency")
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
		if l.header != nil && l.isEdgeBelowHeader(row.Fields, numeric) {
			break
		}
		if l.isHeading(row.Fields, numeric, rows[i+1:]) && i == skipped || l.namesEnds(row.Fields, rows[i+1:]) && l.header == nil {
			skipped, l.header = i+1, nil
			if len(row.Fields) == l.width || len(row.Fields) > l.width && l.table.Delimiter() != ' ' {
				l.header = row.Fields
			}
		}
	}
	if l.header == nil && skipped < len(rows) && l.options.Header != "no" && !l.options.FirstRules {
		skipped = l.findDataFrameHeader(rows, skipped)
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

// isEdgeBelowHeader tells an edge with unusual names from a row of units, by its numbers.
func (l *edgeList) isEdgeBelowHeader(fields []string, numeric []bool) bool {
	last := l.width - 1
	return !l.options.FirstRules && namesBothEnds(l.header) && len(fields) == l.width && numeric[last] && text.IsNumber(fields[last])
}

// findDataFrameHeader looks for the headers that only a data frame has, and returns how many rows stand above
// the edges.
func (l *edgeList) findDataFrameHeader(rows []text.Row, skipped int) int {
	first := rows[skipped].Fields
	switch {
	case l.options.Columns != nil && text.IsNumber(l.options.Columns[0]):
	case len(first) == l.width && first[0] == "" && skipped+1 < len(rows) && rows[skipped+1].Field(0) != "":
		l.header = first // pandas numbers the columns that have no names
		return skipped + 1
	case l.width < 3:
	case skipped > 0 && len(rows[skipped-1].Fields) == l.width-1 && l.hasRowNames(rows[skipped-1].Fields, rows[skipped:]):
		l.header = slices.Concat([]string{""}, rows[skipped-1].Fields)
		l.note("the header is one name short, so the first column was taken for the names of the rows, as R writes them; --columns picks others")
	}
	return skipped
}

// hasRowNames reports whether the first column numbers the rows under a header that has no name for it.
func (l *edgeList) hasRowNames(header []string, body []text.Row) bool {
	numbers := column(body, 0)
	if len(distinct(numbers)) < len(body) || !all(numbers, isDigits) {
		return false
	}
	if l.quotedRowNames {
		return true
	}
	return namesBothEnds(header) && overlap(column(body, 1), column(body, 2)) >= overlap(numbers, column(body, 1))
}

// isHeading recognizes a title or a header: a lone field, or words where all edges have numbers.
func (l *edgeList) isHeading(fields []string, numeric []bool, later []text.Row) bool {
	words, wordy := 0, 0
	for column, field := range fields[:min(len(fields), len(numeric))] {
		if numeric[column] {
			words++
			if !text.IsNumber(field) {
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
	named := slices.ContainsFunc(fields, isSourceName) && slices.ContainsFunc(fields, isTargetName)
	if !named && !l.options.FirstRules {
		named = namesEndsInWords(fields) && !slices.ContainsFunc(fields, text.IsNumber)
	}
	return len(fields) >= l.width && named && !recurs(fields, later)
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
