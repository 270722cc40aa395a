package network

import (
	"time"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A Kernel holds several runs, one in each lane, and steps them. The lane of a run is its number modulo the width.
type Kernel interface {
	// Width is the number of lanes: 1, 32 or a multiple of 64.
	Width() int
	// Load starts the runs from run first on, which must fit the lanes from its own on. The grid of their states has a
	// row for each run and a column for each node. The kernel keeps it until the next Load, and may work in it.
	Load(first int, states *planes.Grid) error
	// Advance makes a step for each tally, at most MaxSpan. After each it places the rings of the next, and counts.
	// It returns the number of steps made, which may be fewer only once the span IsOverdue, and is at least one.
	Advance(span Span, tallies []Tally) (steps int, err error)
	// Sync brings the grid that was loaded up to date.
	Sync() error
	// Set puts a node in a state, in every run.
	Set(node int32, state uint8) error
	// Clocks writes each node's steps of quarantine left in one lane, with 1 for an endless one. SetClocks
	// is its inverse, for the first lane alone. The plan must have a quarantine.
	Clocks(lane int, into []int32) error
	SetClocks([]int32) error
	// Collect adds who has been a case since Load, and when first. The kernel must have been made for that.
	Collect(into []ensemble.Node) error
	Close()
}

// A JointKernel is a Kernel whose lanes may hold the runs of several plans, which differ only in their probabilities and
// in how they start. It finds each plan's phase from the time.
type JointKernel interface {
	Kernel
	// IsJoint reports whether the kernel was made for several plans. If not, it is a plain Kernel.
	IsJoint() bool
	// Assign comes before a Load from run 0. It says whose runs each word of 32 lanes has, for the first words.
	Assign([]Word)
}

// A Word is the runs of a plan from 32*Number on.
type Word struct {
	Plan   *plan.Plan
	Number int
}

// MaxSpan is the most steps of one Advance.
const MaxSpan = 64

// A Span is a stretch of steps under one set of parameters.
type Span struct {
	// Step is the time at its start.
	Step  int
	Phase *plan.Phase
	// Live marks the lanes that move.
	Live []uint64
	// CountOnly makes no step, and only places rings and counts. It follows Load, and sets the time.
	CountOnly bool
	// Deadline is when the caller would like to go on. An outbreak can take off within a span that was meant to be short.
	Deadline time.Time
}

// IsOverdue reports whether the deadline has passed.
func (s *Span) IsOverdue() bool { return time.Now().After(s.Deadline) }

// A Tally describes all lanes after a step. It has rows of counts, one for each lane: a row for each compartment, and
// then the rows below.
type Tally []uint32

// The rows of a Tally after the compartments. The quarantined and the enclosed are susceptibles, in the step to come.
// The fingerprint is of the first lane alone, and only for a plan that searches for a cycle.
const (
	InfectionsRow = iota
	QuarantinedRow
	EnclosedRow
	FingerprintLowRow
	FingerprintHighRow
	ExtraRows
)

// Layout returns that of the states of so many runs.
func Layout(p *plan.Plan, runs int) planes.Layout {
	return planes.LayoutFor(p.Population, runs, len(p.CompartmentOf))
}

// Stream returns the random stream of the block of 64 runs that a run is in. Within it, the place of
// a node or a segment is twice its number, plus 1 for the block's second 32 runs.
func Stream(p *plan.Plan, run int) random.Stream { return p.Stream(run / 64) }

// NodeTerm returns a node's term of the fingerprint.
func NodeTerm(node int32, state uint8) planes.Fingerprint {
	return planes.Term(uint32(node)).Mix(uint32(state), 0)
}
