package observed

import (
	"regexp"
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"

	"github.com/epigpu/epigpu/internal/fault"
	"github.com/epigpu/epigpu/internal/text"
)

// replicateName marks rows that repeat one experiment, and are not parts of one population.
var replicateName = regexp.MustCompile(`(?i)^(run|rep|replicate|replication|repeat|trial|sim|simulation)([-_. ]?(id|no|number))?$`)

// groupByTime returns the reports of each time, in the order in which the times first come.
func groupByTime(reports []report) [][]report {
	var groups [][]report
	index := map[float64]int{}
	for _, r := range reports {
		at, seen := index[r.time]
		if !seen {
			at = len(groups)
			index[r.time] = at
			groups = append(groups, nil)
		}
		groups[at] = append(groups[at], r)
	}
	return groups
}

// repeated returns some of the groups that have several reports, from all over the table.
func repeated(groups [][]report) [][]report {
	const most = 100
	several := slices.DeleteFunc(slices.Clone(groups), func(group []report) bool { return len(group) < 2 })
	var some [][]report
	for i := 0; i < len(several); i += 1 + len(several)/most {
		some = append(some, several[i])
	}
	return some
}

// labelColumns returns the columns that tell apart the rows of one time, with those of words first. Other counts
// differ between such rows too. So a column of numbers is a label only if its few values come back at each time.
func (c *Cases) labelColumns(groups [][]report) []int {
	t := c.table
	groups = repeated(groups)
	var worded, numbered []int
	for _, column := range c.otherColumns() {
		values := map[string]bool{}
		differing, largest := 0, 0
		for _, group := range groups {
			first := t.rows[group[0].row].Field(column)
			if slices.ContainsFunc(group, func(r report) bool { return t.rows[r.row].Field(column) != first }) {
				differing++
			}
			for _, r := range group {
				values[t.rows[r.row].Field(column)] = true
			}
			largest = max(largest, len(group))
		}
		switch {
		case differing == 0 || column == groups[0][0].column:
		case hasWords(values):
			worded = append(worded, column)
		case len(values) <= 2*largest && 10*differing >= 9*len(groups) && c.comesBack(column, groups):
			numbered = append(numbered, column)
		}
	}
	return append(worded, numbered...)
}

func hasWords(values map[string]bool) bool {
	for value := range values {
		if !isBlank(value) && !text.IsNumber(value) {
			return true
		}
	}
	return false
}

// comesBack reports whether a column of numbers has few values in the whole table. With only a time or two that
// repeat, any column has few values among their rows.
func (c *Cases) comesBack(column int, groups [][]report) bool {
	if len(groups) > 2 || c.across != nil {
		return true
	}
	return len(c.table.cells([]int{column}).fields) <= 2*len(groups[0])
}

// checkRepeats refuses rows of one time that another column tells apart: they are parts of a population, and the
// model would be fitted to their mean. Rows that nothing tells apart are repeated measurements.
func (c *Cases) checkRepeats(reports []report) error {
	t := c.table
	groups := groupByTime(reports)
	if len(groups) == len(reports) {
		return nil
	}
	labels := c.labelColumns(groups)
	isReplicate := func(column int) bool { return replicateName.MatchString(t.Header[column]) }
	labels = slices.DeleteFunc(labels, isReplicate)
	for _, column := range labels {
		for _, group := range groups {
			first := t.rows[group[0].row]
			other := slices.IndexFunc(group, func(r report) bool { return t.rows[r.row].Field(column) != first.Field(column) })
			if other < 0 {
				continue
			}
			return fault.At(t.line(group[other].row), "%s has several rows, which %s; choose one, as with --where %s, or add them up with --sum",
				c.times.format(group[0].time), c.tellApart(labels), quoted(t.name(column)+"="+first.Field(column)))
		}
	}
	first := repeated(groups)[0]
	c.note("%s has several rows (lines %d and %d); rows of one time are fitted as repeated measurements, unless --sum adds them up",
		c.times.format(first[0].time), t.rows[first[0].row].Line, t.rows[first[1].row].Line)
	return nil
}

func (c *Cases) tellApart(labels []int) string {
	names := c.table.names(labels[:min(len(labels), 6)])
	if len(names) == 1 {
		return "the column " + names[0] + " tells apart"
	}
	return "the columns " + strings.Join(names, ", ") + " tell apart"
}

// quoted writes the value of a flag so that it can be pasted into a shell.
func quoted(value string) string {
	if strings.Contains(value, "!") && !strings.Contains(value, "'") {
		return "'" + value + "'"
	}
	return shellquote.Join(value)
}
