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
	// The later rows are edges, and show the width and which columns hold numbers.
	body := rows[min(maxTitles, len(rows)/2):]
	l.width = l.findWidth(body)
	if l.width < 2 {
		return 0, l.errorf(body[0].Line, "expected the two ends of an edge; this is not a graph in a known format, unless it needs --format adjacency")
	}
	numeric := numericColumns(body, l.width)
	skipped = l.skipHeadings(rows, numeric)
	if l.header == nil && skipped < len(rows) && l.options.Header != "no" && !l.options.FirstRules {
		skipped = l.findDataFrameHeader(rows, skipped)
	}
	switch {
	case skipped == len(rows):
		return 0, l.errorf(rows[skipped-1].Line, "no edges follow the header")
	case l.options.Header == "no" && l.header != nil:
		l.header = nil
		skipped--
	case l.options.Header == "yes" && l.header == nil:
		l.header = rows[skipped].Fields
		skipped++
	case l.options.Header == "" && l.header == nil && !slices.Contains(numeric, true) && standsAlone(rows[skipped:]):
		return 0, l.errorf(rows[skipped].Line, "%q could be a header or an edge; say which with --header yes or no", rows[skipped].Fields)
	}
	l.width = max(l.width, len(l.header))
	return skipped, nil
}

// findWidth returns the number of fields in a row of edges. That is the largest number, since empty fields at the
// end of a row are dropped. But where spaces divide the fields, none is empty, and it is the most common number.
func (l *edgeList) findWidth(body []text.Row) int {
	width := 0
	rowsOfWidth := map[int]int{}
	for _, row := range body {
		fields := len(row.Fields)
		rowsOfWidth[fields]++
		if l.table.Delimiter() != ' ' {
			width = max(width, fields)
		} else if rowsOfWidth[fields] > rowsOfWidth[width] {
			width = fields
		}
	}
	return width
}

// numericColumns marks the columns that have a number in at least nine rows of ten.
func numericColumns(body []text.Row, width int) []bool {
	numeric := make([]bool, width)
	for column := range numeric {
		numbers := 0
		for _, row := range body {
			if column < len(row.Fields) && text.IsNumber(row.Fields[column]) {
				numbers++
			}
		}
		numeric[column] = 10*numbers >= 9*len(body)
	}
	return numeric
}

// skipHeadings returns the number of titles and headers above the edges. The last of them becomes the header, if it
// is wide enough.
func (l *edgeList) skipHeadings(rows []text.Row, numeric []bool) (skipped int) {
	for i, row := range rows[:min(maxTitles, len(rows))] {
		if l.header != nil && l.isEdgeBelowHeader(row.Fields, numeric) {
			break
		}
		later := rows[i+1:]
		continuesHeadings := i == skipped && l.isHeading(row.Fields, numeric, later)
		isFirstHeader := l.header == nil && l.namesEnds(row.Fields, later)
		if !continuesHeadings && !isFirstHeader {
			continue
		}
		skipped = i + 1
		l.header = nil
		if len(row.Fields) == l.width || len(row.Fields) > l.width && l.table.Delimiter() != ' ' {
			l.header = row.Fields
		}
	}
	return skipped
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
		// The user has counted the columns as they stand.
	case len(first) == l.width && first[0] == "" && skipped+1 < len(rows) && rows[skipped+1].Field(0) != "":
		l.header = first // The header of pandas has an empty corner, and numbers for columns without names.
		return skipped + 1
	case l.width < 3:
		// There is no room for the names of the rows.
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
	startsWithWord := !text.IsNumber(fields[0])
	filled := slices.DeleteFunc(slices.Clone(fields), func(field string) bool { return field == "" })
	if len(filled) == 1 && startsWithWord {
		return true
	}
	numbersExpected := 0
	wordsFound := 0
	for column, field := range fields[:min(len(fields), len(numeric))] {
		if numeric[column] {
			numbersExpected++
			if !text.IsNumber(field) {
				wordsFound++
			}
		}
	}
	hasWordsForNumbers := 2*wordsFound > numbersExpected
	hasOtherWidth := len(fields) != l.width && startsWithWord && !isDictionary(fields)
	// One bad weight on the first edge does not make it a header: its ends are known from other rows.
	return (hasWordsForNumbers || hasOtherWidth) && !recurs(fields, later)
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
	for _, row := range others {
		if slices.Equal(row.Fields, fields) {
			continue
		}
		for _, field := range row.Fields[:min(len(row.Fields), 2)] {
			if field != "" && slices.Contains(ends, field) {
				return true
			}
		}
	}
	return false
}

// standsAlone reports whether the first row's names never recur, in a list where nearly all rows' do.
func standsAlone(rows []text.Row) bool {
	if len(rows) < 3 || recurs(rows[0].Fields, rows[1:]) {
		return false
	}
	sample := rows[1:min(len(rows), 50)]
	linked := 0
	for _, row := range sample {
		if recurs(row.Fields, rows) {
			linked++
		}
	}
	return 10*linked >= 9*len(sample)
}

// maxTitles is how many rows of a table may stand above its edges or entries.
const maxTitles = 12
