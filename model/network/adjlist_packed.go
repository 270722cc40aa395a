package network

import (
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/format/text"
)

// unpack returns the names in a cell that holds a list, as pandas writes it: [1, 2], {'a', 'b'} or just a,b.
func unpack(cell string) []string {
	names := strings.FieldsFunc(strings.Trim(cell, "[]{}"), func(r rune) bool { return r == ',' || r == ';' })
	return mapped(names, trimQuotes)
}

// findPackedList recognizes a table of two columns, whose second has all of a node's neighbors in one cell. A name
// with a comma, such as "Smith, Ann", is no such list, since its parts are no nodes.
func findPackedList(rows []text.Row) (layout adjacencyLayout, found bool) {
	nodes := distinct(column(rows, 0))
	if len(nodes) < len(rows) || slices.ContainsFunc(rows, func(row text.Row) bool { return len(row.Fields) > 2 }) {
		return layout, false
	}
	listed := map[string]bool{}
	parts := 0
	known := 0
	for _, cell := range column(rows, 1) {
		names := unpack(cell)
		for _, name := range names {
			listed[name] = true
			if len(names) < 2 || nodes[cell] {
				continue
			}
			parts++
			if nodes[name] || strings.HasPrefix(cell, "[") {
				known++
			}
		}
	}
	// A header has two plain words, which name no node of the other rows.
	first := rows[0]
	namesNoNode := !listed[first.Field(0)] && !nodes[first.Field(1)]
	holdsNoList := slices.Equal(unpack(first.Field(1)), first.Fields[1:])
	titled := namesNoNode && holdsNoList && !isDigits(first.Field(0))
	return adjacencyLayout{verdict: likely, packed: true, titled: titled}, 2*known > parts
}
