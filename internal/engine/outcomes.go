package engine

import (
	"slices"

	"github.com/epigpu/epigpu/internal/plan"
)

// An OutcomeRow lays the outcomes of a run out in the order of its plan, so that engines can give them by name.
type OutcomeRow[T int64 | float64] struct {
	plan   *plan.Plan
	Values []T
}

// NewOutcomeRow returns a row of zeros, in the memory of an old one if that is large enough.
func NewOutcomeRow[T int64 | float64](p *plan.Plan, old []T) OutcomeRow[T] {
	values := slices.Grow(old[:0], len(p.Outcomes))[:len(p.Outcomes)]
	clear(values)
	return OutcomeRow[T]{plan: p, Values: values}
}

// Set gives an outcome its value, in its units. It does nothing if the plan has no such outcome.
func (row OutcomeRow[T]) Set(name string, value T) {
	if at := row.plan.OutcomeIndex(name); at >= 0 {
		row.Values[at] = value
	}
}
