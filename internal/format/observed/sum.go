package observed

import (
	"math"
	"regexp"
	"slices"

	"github.com/epigpu/epigpu/internal/format/text"
)

// aggregatePattern recognizes the label of a row that already adds up others.
var aggregatePattern = regexp.MustCompile(`(?i)^((grand |sub)?totals?( .*)?|.* total|sum|all|all[-_ ](ages?|age groups|regions|sexes|cases|groups|areas)|both( sexes)?|overall|(ins)?gesamt):?$`)

// sum returns one report for each time. A time is passed over if one of its parts is blank, since the sum of the
// rest would look like a fall in cases. A part that is blank throughout is not waited for.
func (c *Cases) sum(reports []report) []report {
	groups := groupByTime(reports)
	if len(groups) == len(reports) {
		c.note("no time has several rows, so --sum changes nothing")
	}
	labels := c.labelColumns(groups)
	parts := c.partsOf(labels)
	reporting := map[int]bool{}
	for _, r := range reports {
		if !r.isBlank() {
			reporting[parts[r.row]] = true
		}
	}
	isAggregate := c.aggregates(labels)
	var sums []report
	var summed [][]report
	incomplete, aggregates, silent := 0, 0, 0
	for _, group := range groups {
		size := len(group)
		group = slices.DeleteFunc(group, func(r report) bool { return !reporting[parts[r.row]] })
		silent = max(silent, size-len(group))
		size = len(group)
		group = withoutAggregates(group, isAggregate)
		aggregates += size - len(group)
		total := 0.0
		for _, r := range group {
			total += r.value
		}
		switch {
		case all(group, report.isBlank):
			// Nothing was reported at this time.
		case math.IsNaN(total):
			incomplete++
		default:
			sums = append(sums, report{time: group[0].time, value: total})
			summed = append(summed, group)
			c.markUsed(group)
		}
	}
	if aggregates > 0 {
		c.note("--sum leaves out the rows that are labeled as totals; --where chooses them instead")
	}
	if silent > 0 {
		c.note("--sum does without what is blank throughout: %s at each time", text.Count(silent, "row"))
	}
	if incomplete > 0 {
		c.note("--sum passes over %s at which some rows are blank; --where COLUMN!=VALUE leaves those rows out instead", text.Count(incomplete, "time"))
	}
	c.remarkOnSums(summed, sums, parts, labels)
	return sums
}

// partsOf numbers the parts of the population, and returns the part of each row.
func (c *Cases) partsOf(labels []int) []int {
	parts := make([]int, len(c.table.rows))
	type key struct {
		part  int
		label string
	}
	for _, column := range labels {
		index := map[key]int{}
		for i, row := range c.table.rows {
			k := key{parts[i], row.Field(column)}
			if _, seen := index[k]; !seen {
				index[k] = len(index)
			}
			parts[i] = index[k]
		}
	}
	return parts
}

// aggregates returns, for each column of labels, which rows it marks as totals.
func (c *Cases) aggregates(labels []int) [][]bool {
	var marks [][]bool
	for _, column := range labels {
		labels := c.table.cells([]int{column})
		isTotal := make([]bool, len(labels.fields))
		for i, label := range labels.fields {
			isTotal[i] = aggregatePattern.MatchString(label)
		}
		if !slices.Contains(isTotal, true) {
			continue
		}
		marked := make([]bool, len(labels.of))
		for row, at := range labels.of {
			marked[row] = at >= 0 && isTotal[at]
		}
		marks = append(marks, marked)
	}
	return marks
}

// withoutAggregates drops the totals from the reports of one time, unless it has nothing else.
func withoutAggregates(group []report, marks [][]bool) []report {
	for _, marked := range marks {
		isTotal := func(r report) bool { return marked[r.row] }
		if !all(group, isTotal) {
			group = slices.DeleteFunc(group, isTotal)
		}
	}
	return group
}

// remarkOnSums notes sums that lack rows, and a part that is as large as all the others together at every time,
// as a country is among its provinces.
func (c *Cases) remarkOnSums(groups [][]report, sums []report, parts, labels []int) {
	if len(groups) == 0 {
		return
	}
	bySize := func(a, b []report) int { return len(a) - len(b) }
	fewest := slices.MinFunc(groups, bySize)
	most := slices.MaxFunc(groups, bySize)
	if len(fewest) < len(most) {
		c.note("--sum adds up %s at %s but only %d at %s; a row that is absent counts as 0",
			text.Count(len(most), "row"), c.times.format(most[0].time), len(fewest), c.times.format(fewest[0].time))
	}
	if len(most) < 3 || len(labels) == 0 {
		return
	}
	// halves counts, for each part, the times at which it is half of the sum.
	halves := map[int]int{}
	counted := 0
	for i, group := range groups {
		if sums[i].value == 0 {
			continue
		}
		counted++
		for _, r := range group {
			if math.Abs(2*r.value-sums[i].value) <= 1e-9*sums[i].value {
				halves[parts[r.row]]++
			}
		}
	}
	for _, r := range most {
		if counted > 2 && halves[parts[r.row]] == counted {
			label := c.table.rows[r.row].Field(labels[0])
			c.note("the row on line %d is always the sum of the others, so --sum may count everyone twice; --where %s leaves it out",
				c.table.rows[r.row].Line, quoted(c.table.name(labels[0])+"!="+label))
			return
		}
	}
}
