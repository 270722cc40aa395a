package observed

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

// sameText compares two names in any case, and in either of Unicode's spellings of an accent.
func sameText(a, b string) bool { return strings.EqualFold(norm.NFC.String(a), norm.NFC.String(b)) }

// A shortlist keeps the first distinct values of a column, from which a message can suggest one.
type shortlist struct {
	values []string
	seen   map[string]bool
}

func (s *shortlist) add(value string) {
	const most, longest = 5000, 200
	if len(s.values) == most || len(value) > longest || s.seen[value] {
		return
	}
	if s.seen == nil {
		s.seen = map[string]bool{}
	}
	value = strings.Clone(value) // A copy lets the rest of its line be freed.
	s.seen[value] = true
	s.values = append(s.values, value)
}

// A condition is one --where.
type condition struct {
	name, value string
	negated     bool
	column      int
	// met says that some row had the value. Until one does, others has what the rows had instead.
	met    bool
	others shortlist
}

func parseCondition(given string) (*condition, error) {
	name, value, found := strings.Cut(given, "=")
	name, negated := strings.CutSuffix(name, "!")
	name = strings.TrimSpace(name)
	if !found || name == "" {
		return nil, fault.At("--where", "expected COLUMN=VALUE, not %q", given)
	}
	return &condition{name: name, value: strings.TrimSpace(value), negated: negated}, nil
}

func (c *condition) matches(row text.Row) bool { return sameText(row.Field(c.column), c.value) }

// A caseFilter finds the layout of a table of cases, and keeps the rows that --where asks for.
type caseFilter struct {
	conditions []*condition
	timeColumn string
	lineList   bool

	// across has the columns of a wide table's times.
	across []int
	// rows is how many it has seen.
	rows int
}

func (s *caseFilter) split(head []text.Row) (header text.Row, body []text.Row, err error) {
	at := 0
	if !s.lineList {
		at, s.across = findWideHeader(head, s.timeColumn)
	}
	if s.across != nil {
		header = head[at]
		body = head[at+1:]
	} else {
		header, body = splitCaseHeader(head, s.timeColumn)
	}
	for _, c := range s.conditions {
		c.column, err = text.FindColumn(header.Fields, len(header.Fields), c.name)
		if err != nil {
			return header, nil, fault.Place("--where", err)
		}
	}
	return header, body, nil
}

// keeps takes a row that has one of the values wanted of each column, and none of those that are not.
func (s *caseFilter) keeps(row text.Row) bool {
	s.rows++
	kept := true
	for _, c := range s.conditions {
		matches := c.matches(row)
		c.met = c.met || matches
		if !c.met {
			c.others.add(row.Field(c.column))
		}
		if c.negated && matches || !c.negated && !s.wants(row, c.column) {
			kept = false
		}
	}
	// A wide table's row of totals stays, since --observe may name it.
	if kept && s.across == nil && totalPattern.MatchString(row.Field(0)) && !s.wants(row, 0) {
		return false
	}
	return kept
}

// wants reports whether some condition asks for the value that a row has in a column.
func (s *caseFilter) wants(row text.Row, column int) bool {
	return slices.ContainsFunc(s.conditions, func(c *condition) bool { return c.column == column && !c.negated && c.matches(row) })
}

// check refuses a value that no row had, which is most likely misspelled.
func (s *caseFilter) check(t *Table) error {
	for _, c := range s.conditions {
		if !c.met {
			return fault.At("--where", "no row of %s has %q in the column %s%s", t.Path, c.value, t.name(c.column), fault.Suggest(c.value, c.others.values))
		}
	}
	switch {
	case s.rows == 1 && t.headerLine == 0:
		return fault.At(t.Path, "too few points: the file has only one row")
	case len(t.rows) > 0:
		return nil
	case len(s.conditions) > 0:
		return fault.At("--where", "no row of %s meets all of the conditions", t.Path)
	}
	return fault.At(t.Path, "no row has a time")
}
