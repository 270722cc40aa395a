package network

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

var (
	// isTimeName is for the time at which something happened. A length of time, such as travel_time, can be a weight.
	isTimeName = regexp.MustCompile(`(?i)^(t|ts|(.*[ _.-])?(time[ _]?stamp|date[ _]?time|date|epoch|unixts)([ _.-].*)?|` +
		`(start|end|begin|unix|event|first|last)?[ _.-]?time[ _.-]?(step|start|end|slot|point)?|year|month|week|day|hour|step|tick|period|when|created|.*_at)$`).MatchString
	// isSpanName is for the start or end of a spell, unless these are the ends of the edge.
	isSpanName  = regexp.MustCompile(`(?i)^(t[ _]?)?(start|begin|onset|end|stop|terminus)$`).MatchString
	isIndexName = regexp.MustCompile(`(?i)^(|index|unnamed: \d+|\.\.\.1)$`).MatchString
	// saysOrigin is for those names of a source that mean nothing else, wherever their column stands.
	saysOrigin = regexp.MustCompile(`(?i)source|src|from|ori`).MatchString
	// isPlaceName is for where the ends lie, or how far apart.
	isPlaceName = regexp.MustCompile(`(?i)^(.*[ _.])?(dist|distance|km|miles|lat|latitude|lon|lng|longitude)([ _.].*)?$`).MatchString
	// isFlowName is for people who travel, and isAmountName for anything else that makes a good weight.
	isFlowName   = regexp.MustCompile(`(?i)^(.*[ _.])?(flows?|flux|trips|passengers|commuters|travell?ers|migrants|amount|volume|traffic)$`).MatchString
	isAmountName = regexp.MustCompile(`(?i)^(n|w|weights?|value|counts?|freq|frequency|total|number|contacts|duration|strength|rate)$`).MatchString

	isDateOrClock = regexp.MustCompile(`^(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?:\d\d|(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d(\d{4}|\d{6})?$)`).MatchString
)

func isWeightName(name string) bool { return isAmountName(name) || isFlowName(name) }

// isTimestamp recognizes a date, or the time since 1970 of one from 1990 to 2040, in seconds or their thousandths,
// millionths or billionths.
func isTimestamp(field string) bool {
	value, _ := strconv.ParseFloat(field, 64) // A word gives 0.
	for _, unit := range []float64{1, 1e3, 1e6, 1e9} {
		if value >= 6.3e8*unit && value <= 2.2e9*unit {
			return true
		}
	}
	return isDateOrClock(field)
}

// chooseColumns sets the columns of the ends and the weights, from the options or else by a guess.
func (l *edgeList) chooseColumns(rows []text.Row) (err error) {
	o := l.options
	l.source = 0
	l.target = 1
	l.weight = -1
	l.kind = -1
	if len(o.Columns) == 1 || len(o.Columns) > 3 || len(o.Columns) == 3 && o.Weight != "" {
		return fault.New("--columns takes the two ends of an edge and then perhaps its weight, unless --weight-attr gives that")
	}
	if o.Columns == nil {
		l.guessEnds()
		l.guessWeights(rows)
	}
	roles := []*int{&l.source, &l.target, &l.weight}
	for i, name := range o.Columns {
		*roles[i], err = text.FindColumn(l.header, l.width, name)
		if err != nil {
			return err
		}
	}
	if o.Weight != "" && (len(rows) == 0 || !isDictionary(rows[0].Fields)) {
		l.weight, err = text.FindColumn(l.header, l.width, o.Weight)
		if err != nil {
			return err
		}
	}
	if l.source == l.target {
		return fault.New("--columns gives the same column for both ends")
	}
	if !o.FirstRules {
		l.kind = slices.IndexFunc(l.header, func(name string) bool { return strings.EqualFold(name, "type") })
	}
	l.passOverOtherColumns(rows)
	return nil
}

func (l *edgeList) passOverOtherColumns(rows []text.Row) {
	l.edgeAttributes = nil
	if len(rows) > 0 && isDictionary(rows[0].Fields) {
		return
	}
	for at := range l.width {
		isUsed := at == l.source || at == l.target || at == l.weight
		namesRows := at < len(l.header) && l.header[at] == ""
		if !isUsed && !namesRows {
			l.passOver(l.columnName(at))
		}
	}
}

// heading returns what the header calls a column, which may be nothing.
func (l *edgeList) heading(at int) string { return text.Row{Fields: l.header}.Field(at) }

func (l *edgeList) columnName(at int) string {
	if l.heading(at) != "" {
		return "the column " + l.heading(at)
	}
	return "column " + strconv.Itoa(at+1)
}

func (l *edgeList) guessEnds() {
	source := slices.IndexFunc(l.header, isSourceName)
	target := slices.IndexFunc(l.header, isTargetName)
	if source >= 0 && target >= 0 && source != target {
		l.source, l.target = source, target
		return
	}
	if leading := slices.IndexFunc(l.header, func(name string) bool { return name != "" }); leading > 0 {
		l.source, l.target = leading, leading+1 // The ends follow the row names of a data frame.
	}
	if l.options.FirstRules {
		return
	}
	// The ends start at the first column that neither numbers nor dates the rows.
	source = slices.IndexFunc(l.header, isOtherSourceName)
	target = slices.IndexFunc(l.header, isOtherTargetName)
	first := slices.IndexFunc(l.header, func(name string) bool { return !isIndexName(name) && !isTimeName(name) })
	afterSpans := slices.IndexFunc(l.header, func(name string) bool { return !isIndexName(name) && !isTimeName(name) && !isSpanName(name) })
	usual := l.source
	switch {
	case source >= 0 && target >= 0 && source != target && (min(source, target) == afterSpans || saysOrigin(l.header[source])):
		l.source, l.target = source, target
		l.targetFirst = target < source
		if l.targetFirst && len(l.header[source]) == 1 {
			// Single letters show no direction: v,u is as good an order as u,v.
			l.source, l.target = target, source
			l.targetFirst = false
		}
	case first > usual && first+1 < len(l.header) && !isWeightName(l.header[first+1]):
		l.source, l.target = first, first+1
	}
	if l.source != usual || l.target != usual+1 {
		l.note("the ends are the columns %s and %s, and all rows are taken together; --columns picks others", l.heading(l.source), l.heading(l.target))
	}
}

// guessWeights takes the column that is named so, or else the one after the ends unless that is something else.
func (l *edgeList) guessWeights(rows []text.Row) {
	o := l.options
	if o.Count {
		return
	}
	rank := notAWeight
	for at, name := range l.header {
		if better := l.weightRank(name); better > rank {
			l.weight = at
			rank = better
		}
	}
	third := max(l.source, l.target) + 1
	if rank != notAWeight || o.Weight != "" || len(rows) == 0 || isDictionary(rows[0].Fields) {
		return
	}
	hasNumbers := func(at int) bool { return slices.ContainsFunc(column(rows, at), text.IsNumber) }
	find := func(isWanted func(string) bool) int {
		for at, name := range l.header {
			if at != l.source && at != l.target && !o.FirstRules && isWanted(name) && hasNumbers(at) {
				return at
			}
		}
		return -1
	}
	flow := find(isFlowName)
	switch {
	case third >= l.width:
		l.weight = flow
	case !o.FirstRules && l.holdsTimes(rows, third):
		l.weight = flow
		if flow < 0 {
			l.weight = find(isAmountName)
		}
		if l.weight < 0 {
			l.note("%s holds times, not weights, so every edge has weight 1; --weights count counts repeats, and --weight-attr or --columns names the weights",
				l.columnName(third))
		}
	case flow >= 0 && (!hasNumbers(third) || isPlaceName(l.heading(third))):
		l.weight = flow
	case !hasNumbers(third):
		l.note("column %d holds no numbers, so there are no weights; --weight-attr or --columns names others", third+1)
	default:
		l.weight = third
		l.doubtWeights(rows)
	}
	if l.weight >= 0 && l.header != nil {
		l.note("the weights are %s; --weight-attr names another", l.columnName(l.weight))
	}
}

// holdsTimes goes by the name of a column, or else by its values.
func (l *edgeList) holdsTimes(rows []text.Row, at int) bool {
	name := l.heading(at)
	switch {
	case isTimeName(name) || isSpanName(name):
		return true
	case isWeightName(name):
		return false
	}
	values := column(rows, at)
	if all(values, isTimestamp) {
		return true
	}
	// A log is in the order of time and meets its pairs again. A list that is sorted by weight does not.
	pairs := map[[2]string]bool{}
	for _, row := range rows {
		pairs[[2]string{row.Field(l.source), row.Field(l.target)}] = true
	}
	return ascends(values) && len(distinct(values)) >= 10 && 10*len(pairs) <= 9*len(rows)
}
