package plan

import (
	"slices"
	"strings"
)

// ColumnMeaning says in a few words whom a column counts. It takes the disease's own words, or else goes by the roles.
func (p *Plan) ColumnMeaning(c int) string {
	name := p.Columns[c]
	if p.HasDisease() && p.Disease.Definition.Meanings[name] != "" {
		return p.Disease.Definition.Meanings[name]
	}
	switch {
	case name == immunizedName:
		return "immune from the start"
	case name == QuarantinedColumn:
		return "still susceptible"
	case c >= len(p.Compartments):
		return ""
	case c == p.Susceptible || slices.Contains(p.Susceptibles, c):
		return "susceptible"
	case slices.Contains(p.Transmitting, c):
		return "infectious"
	case slices.Contains(p.Infected, c):
		return "infected, but not infectious"
	case p.Excitable:
		return "immune for a time"
	}
	return "cannot be infected"
}

// parameterMeaning takes the disease's own words, or else lists the transitions that use a parameter.
func (p *Plan) parameterMeaning(name string) string {
	if meaning := p.Disease.Definition.Meanings[name]; meaning != "" {
		return meaning
	}
	var moves []string
	for _, t := range p.Disease.Transitions {
		move := p.Compartments[t.From] + " to " + p.Compartments[t.To]
		if slices.Contains(t.value.Names(), name) && !slices.Contains(moves, move) {
			moves = append(moves, move)
		}
	}
	return "acts on the move from " + strings.Join(moves, ", ")
}
