package text

import (
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// FindColumn returns the index of a column given by its name in a header, in any case, or by its number from 1.
func FindColumn(header []string, width int, name string) (int, error) {
	if at := slices.Index(header, name); at >= 0 {
		return at, nil
	}
	if at := slices.IndexFunc(header, func(h string) bool { return strings.EqualFold(h, name) }); at >= 0 {
		return at, nil
	}
	if n, err := IntIn(name, 1, width); err == nil {
		return n - 1, nil
	}
	if header == nil {
		return 0, fault.New("there is no column %q: with no header, columns go by number, from 1 to %d", name, width)
	}
	return 0, fault.New("there is no column %q%s", name, fault.Suggest(name, header))
}

// IsMissing recognizes what people write for a value that they do not have.
func IsMissing(field string) bool {
	return slices.Contains([]string{"", "na", "n/a", "#n/a", "nan", "null", "none", `\n`, "-", "?"}, strings.ToLower(field))
}

// SplitHeader divides a table that has numbers into its header and the rows below. Titles are dropped. If
// there is no header, the columns are named by their numbers, on line 0.
func SplitHeader(rows []Row) (header Row, body []Row) { return SplitHeaderBy(rows, hasDateShape) }

// SplitHeaderBy is SplitHeader for a caller with its own idea of what a date looks like.
func SplitHeaderBy(rows []Row, isDate func(string) bool) (header Row, body []Row) {
	s := headerSearch{rows: rows, isDate: isDate}
	s.firstData = slices.IndexFunc(rows, s.looksLikeData)
	data := rows[max(s.firstData, 0):]
	for _, row := range data {
		s.width = max(s.width, len(row.Fields))
	}
	at := s.findHeader()
	if at >= 0 {
		body = rows[at+1:]
		if s.isRowOfUnits(at) {
			at--
		}
		header = Row{slices.Clone(rows[at].Fields), rows[at].Line}
	} else {
		body = slices.Clone(data)
	}
	for len(header.Fields) < s.width {
		header.Fields = append(header.Fields, strconv.Itoa(len(header.Fields)+1))
	}
	return header, body
}

// A headerSearch looks for the header among the first rows of a table.
type headerSearch struct {
	rows   []Row
	isDate func(string) bool
	// firstData is the index of the first row that looks like data, or -1.
	firstData int
	// width is the most fields that any row has from there on.
	width int
}

func (s headerSearch) isValue(field string) bool { return IsFigure(field) || s.isDate(field) }

func (s headerSearch) hasValue(fields []string) bool { return slices.ContainsFunc(fields, s.isValue) }

// looksLikeData recognizes a row of several fields that starts with a date, or has a value after its first field.
func (s headerSearch) looksLikeData(row Row) bool {
	return row.filledFields() > 1 && (s.hasValue(row.Fields[1:]) || s.isDate(row.Fields[0]))
}

// findHeader returns the index of the last row that could be the header, or -1. A title can hold a number, as in
// "Cases, 1978", and so look like data. The search therefore starts a few rows below the first such row.
func (s headerSearch) findHeader() int {
	const rowsBelowTitle = 3
	if s.firstData < 0 {
		return -1
	}
	for i := min(s.firstData+rowsBelowTitle, len(s.rows)-1); i >= 0; i-- {
		if s.couldBeHeader(i) {
			return i
		}
	}
	return -1
}

func (s headerSearch) couldBeHeader(i int) bool {
	row := s.rows[i]
	if s.hasValue(row.Fields) {
		return false
	}
	// A row of units between the header and the data may fill only one cell.
	mayHoldUnits := i == s.firstData-1 && i > 0 && s.rows[i-1].filledFields() >= s.width
	if row.filledFields() <= 1 && !mayHoldUnits {
		return false
	}
	if i < s.firstData {
		return true
	}
	// Below what looked like data, only a full row of words is a header.
	return len(row.Fields) == s.width && !slices.ContainsFunc(row.Fields, IsMissing)
}

// isRowOfUnits reports whether a row of words has a full row of words above it, which is then the true header.
func (s headerSearch) isRowOfUnits(i int) bool {
	if i == 0 {
		return false
	}
	above := s.rows[i-1]
	return len(above.Fields) >= len(s.rows[i].Fields) && above.filledFields() >= s.width && !s.hasValue(above.Fields)
}

// filledFields returns the number of fields that are not empty.
func (r Row) filledFields() int {
	filled := 0
	for _, field := range r.Fields {
		if field != "" {
			filled++
		}
	}
	return filled
}

// IsFigure recognizes a number that is written in digits, unlike "NaN" or "Inf", which may be names.
func IsFigure(field string) bool {
	return !IsMissing(field) && IsNumber(field) && !strings.HasPrefix(strings.ToLower(field), "inf")
}
