package observed

import (
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"

	"github.com/epigpu/epigpu/internal/base/fault"
)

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

func isRepeated(group []report) bool { return len(group) > 1 }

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
			return fault.At(t.line(group[other].row), "%s has several rows, which %s; choose one, as with --where %s, or add them up with --sum%s",
				c.times.format(group[0].time), c.tellApart(labels), quoted(t.name(column)+"="+first.Field(column)), c.suggestTimeColumn(labels))
		}
	}
	first := groups[slices.IndexFunc(groups, isRepeated)]
	c.note("%s has several rows (lines %d and %d); rows of one time are fitted as repeated measurements, unless --sum adds them up",
		c.times.format(first[0].time), t.rows[first[0].row].Line, t.rows[first[1].row].Line)
	c.remarkOnOtherCounts(groups)
	return nil
}

// remarkOnOtherCounts notes a column that differs among repeated measurements, if its name does not say why.
func (c *Cases) remarkOnOtherCounts(groups [][]report) {
	t := c.table
	groups = sampleGroups(groups)
	for _, column := range c.otherColumns() {
		name := t.Header[column]
		isExplained := column == groups[0][0].column || countName.MatchString(name) || replicateName.MatchString(name)
		if !isExplained && t.tally(groups, column).differs() {
			c.note("the column %s differs among those rows, but is not taken to label them; if it does, give --where or --sum", t.name(column))
			return
		}
	}
}

func (c *Cases) tellApart(labels []int) string {
	names := c.table.names(labels[:min(len(labels), 6)])
	if len(names) == 1 {
		return "the column " + names[0] + " tells apart"
	}
	return "the columns " + strings.Join(names, ", ") + " tell apart"
}

// suggestTimeColumn returns the end of a refusal, if one of the labels could hold the times.
func (c *Cases) suggestTimeColumn(labels []int) string {
	t := c.table
	for _, column := range labels {
		if c.across == nil && (isTimeName(t.Header[column]) || mostly(sample(t.rows, column), isCalendar)) {
			return "; if " + t.name(column) + " holds the times, name it with --time-column"
		}
	}
	return ""
}

// quoted writes the value of a flag so that it can be pasted into a shell.
func quoted(value string) string {
	if strings.Contains(value, "!") && !strings.Contains(value, "'") {
		return "'" + value + "'"
	}
	return shellquote.Join(value)
}
