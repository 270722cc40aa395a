package network

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/epigpu/epigpu/internal/format/text"
)

// A matrixLayout is one way to read a table as a matrix.
type matrixLayout struct {
	verdict verdict
	// skipped is the number of rows above the entries.
	skipped int
	// size is the number of columns of entries, without one of totals.
	size int
	// columns has their names, or is nil, and headerLine is where they stand.
	columns    []string
	headerLine int
	// lead is the number of fields before a row's entries. Of those, the one at nameAt is its name.
	lead, nameAt int
	// matchesNames says that the name finds a row's node. Otherwise its place does.
	matchesNames bool
	// hasCorner says that the header has a cell above those names.
	hasCorner, hasTotals bool
}

var isTotalName = regexp.MustCompile(`(?i)^((grand|row|column)[ _]?)?(totals?|sum|all)$`).MatchString

// findMatrix returns the layout that fits a table best. header is as in Options.
func findMatrix(s sample, header string) (best matrixLayout) {

	widest := 0
	for _, row := range s.rows {
		widest = max(widest, len(row.Fields))
	}
	for at, row := range s.rows[:min(maxTitles, len(s.rows))] {
		for _, m := range layoutsFrom(row, header) {
			m.skipped = at
			m.headerLine = row.Line
			if m.columns != nil {
				m.skipped++
			}
			m.judge(s)
			if m.verdict < sure && isEdgeHeader(row.Fields) {
				m.verdict = min(m.verdict, possible)
			}
			if m.verdict > best.verdict && (m.lead < 2 || m.verdict == sure) {
				best = m
			}
		}
		isTitle := len(row.Fields) == 1 || len(row.Fields) < widest && !text.IsNumber(row.Fields[0]) && !isEdgeHeader(row.Fields)
		if !isTitle {
			break
		}
	}
	return best
}

// layoutsFrom lists the layouts that a matrix could have if it starts at a row. In a tie, the earlier one wins.
func layoutsFrom(row text.Row, header string) (layouts []matrixLayout) {
	if header != "no" {
		// The header has a cell above the names of the rows, or lacks it as R's does, or the rows have no names.
		if !text.IsNumber(row.Fields[0]) || header == "yes" {
			layouts = append(layouts, matrixLayout{columns: row.Fields[1:], hasCorner: true, lead: 1})
		}
		layouts = append(layouts, matrixLayout{columns: row.Fields, lead: 1}, matrixLayout{columns: row.Fields})
	}
	if header != "no" && len(row.Fields) > 3 && !text.IsNumber(row.Fields[1]) {
		// Rows can have a number or a code besides their name.
		for nameAt := range 2 {
			layouts = append(layouts, matrixLayout{columns: row.Fields[2:], hasCorner: true, lead: 2, nameAt: nameAt})
		}
	}
	if header != "yes" {
		layouts = append(layouts, matrixLayout{}, matrixLayout{lead: 1})
	}
	return layouts
}

var endsInSerial = regexp.MustCompile(`(\d|[ _][C-Z])$`).MatchString

// isEdgeHeader reports whether a row names weights, or the ends of edges as node1,node2,kind does, and is not a series
// of nodes such as node1,node2,node3.
func isEdgeHeader(fields []string) bool {
	if slices.ContainsFunc(fields, func(name string) bool { return strings.EqualFold(name, "weight") }) {
		return true
	}
	return namesEndsInWords(fields) && (len(fields) == 2 || !endsInSerial(fields[len(fields)-1]))
}

// entries returns the fields of a row after any name.
func (m *matrixLayout) entries(fields []string) []string {
	return fields[min(m.lead, len(fields)):]
}

func (m *matrixLayout) name(fields []string) string { return text.Row{Fields: fields}.Field(m.nameAt) }

// isFooter recognizes a row below the entries: their totals, or a remark.
func (m *matrixLayout) isFooter(fields []string) bool {
	name := cmp.Or(m.name(fields), fields[0])
	return (m.lead > 0 && isTotalName(name) || len(fields) == 1 && !isEntry(name)) && !slices.Contains(m.columns, name)
}

// judge sets the size and the verdict.
func (m *matrixLayout) judge(s sample) {
	m.hasTotals = len(m.columns) > 2 && isTotalName(m.columns[len(m.columns)-1])
	room := len(m.columns) // A row may have so many entries, with its total.
	if m.hasTotals {
		m.columns = m.columns[:room-1]
	}
	body := s.rows[m.skipped:]
	for len(body) > 0 && m.isFooter(body[len(body)-1].Fields) {
		body = body[:len(body)-1]
	}
	cells := make(grid, len(body))
	width := 0
	for i, row := range body {
		cells[i] = m.entries(row.Fields)
		width = max(width, len(cells[i]))
	}
	m.size = len(m.columns)
	if m.columns == nil {
		m.size = width
		room = width
	}
	if len(body) == 0 || width == 0 || width > room || !areUnique(m.columns) {
		return
	}
	var names []string
	if m.lead > 0 {
		names = column(body, m.nameAt)
	}
	if !areUnique(names) {
		return
	}
	square := len(body) == m.size || !s.whole && len(body) < m.size
	if m.lead > 0 && m.columns != nil {
		m.verdict = m.judgeNamed(names, cells, square)
	} else {
		m.verdict = m.judgeShape(slices.Concat(names, m.columns), cells, square)
	}
	if m.verdict > unfit && !cells.holdsEntries() {
		m.verdict = unfit
	}
}

// judgeNamed is for a table that names both its rows and its columns.
func (m *matrixLayout) judgeNamed(names []string, cells grid, square bool) verdict {
	agreeing := shared(distinct(mapped(names, unmangled)), distinct(mapped(m.columns, unmangled)))
	fewer := min(len(names), m.size)
	switch {
	case !m.hasCorner && cells.widest() < m.size-1:
		return unfit
	case counts(m.columns) || counts(names) && agreeing == 0:
		// A data frame numbers what has no names, whether it holds a matrix or edges.
		if square {
			return cells.judge(agreeing == len(names) || cells.isSymmetric())
		}
	case agreeing >= 2 && 2*agreeing >= fewer:
		m.matchesNames = true
		// Any row of a numbered edge list names some of the later rows.
		if !m.hasCorner && slices.ContainsFunc(m.columns, text.IsNumber) && (!square || agreeing < fewer || cells.widest() < m.size) {
			return possible
		}
		return sure
	case square && m.size >= 3 && (cells.hasZeroDiagonal() || cells.isSymmetric()) && !text.IsNumber(m.columns[0]):
		return likely // The header abbreviates the names.
	}
	m.matchesNames = true
	if m.size >= 3 && len(names) >= 2 && cells.isBinary() && !text.IsNumber(m.columns[0]) && !text.IsNumber(names[0]) {
		return likely // The matrix is bipartite, as of people and the events that they went to.
	}
	return possible
}

// judgeShape is for a table that names its rows, its columns or neither.
func (m *matrixLayout) judgeShape(names []string, cells grid, square bool) verdict {
	// Blank cells at the end of a row are lost, as is a blank diagonal's last.
	ragged := slices.ContainsFunc(cells[:len(cells)-1], func(row []string) bool { return len(row) < m.size })
	bare := len(names) == 0
	numbered := !bare && text.IsNumber(names[0])
	telling := m.size >= 3 && cells.hasZeroDiagonal() || m.size >= 4 && (cells.isBinary() || cells.hasDominantDiagonal())
	switch {
	case !square && !ragged && !numbered && telling && m.size >= 4 && len(cells) >= 3:
		return misshapen
	case !square:
		return unfit
	case ragged && (m.columns == nil || numbered), numbered && !telling && (m.size < 5 || !counts(names)):
		return possible
	case bare && m.size == 2 && cells.hasZeroDiagonal(), bare && m.size == 3:
		return doubtful
	case bare && m.size < 3:
		return possible
	}
	return cells.judge(m.lead > 0 && m.size >= 3 || cells.isSymmetric())
}

// counts reports whether names only number their places, from 0 or 1, as do R's V1, V2 and so on.
func counts(names []string) bool {
	number := func(name string) int { return smallNumber(strings.TrimLeft(name, "VX")) }
	first := number(names[0])
	for i, name := range names {
		if number(name) != first+i {
			return false
		}
	}
	return first == 0 || first == 1
}

// unmangled returns what is left of a name when R has made a column's name of it: New York becomes
// New.York, and 01001 becomes X01001.
func unmangled(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return '.'
	}, canonical(name))
	if len(name) > 1 && name[0] == 'X' && isDigits(name[1:2]) {
		name = name[1:]
	}
	return loose(name)
}

func mapped(values []string, change func(string) string) []string {
	changed := make([]string, len(values))
	for i, value := range values {
		changed[i] = change(value)
	}
	return changed
}
