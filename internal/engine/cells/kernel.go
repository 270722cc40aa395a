// Package cells drives the models that have one person in each cell of a lattice. A back end supplies a Kernel, which
// makes steps. Time, changes of parameters, paint, sampling and checkpoints are handled here, once for all of them.
package cells

import (
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A Kernel holds the cells of one run, and steps them by its model's rule.
type Kernel interface {
	// Load replaces the cells with those that fill writes to a grid.
	Load(fill func(*planes.Grid)) error
	// Advance makes one step for each tally, at most MaxSpan, and returns when the device has finished.
	Advance(span Span, tallies []engine.Tally) error
	// Read copies rows, from row y on, until the grid is full.
	Read(y int, into *planes.Grid) error
	// Write is the inverse of Read.
	Write(y int, rows *planes.Grid) error
	Close()
}

// A SparseKernel is a Kernel whose costs follow the outbreak, and not the size of the lattice.
type SparseKernel interface {
	Kernel
	// LoadSparse is Load for a lattice that is nearly all in one state.
	LoadSparse(*planes.Sparse) error
	// TakeChanges adds to a region at least the cells that have changed since the last call, whether by a step, a load
	// or a Write. Given a copy of the whole lattice as it was at that call, it also brings the copy up to date.
	TakeChanges(changed *planes.Region, stale *planes.Grid) error
}

// A Starter is a Kernel that draws a run's starting states itself.
type Starter interface {
	// Start is Load for the states that plan.Cells.Fill gives. It returns their tally.
	Start(random.Stream) (engine.Tally, error)
}

// A Fallible is a Kernel on a device that may be faulty. Its cells are counted whenever they go into a digest or a
// checkpoint.
type Fallible interface {
	// Miscounted returns the error for cells that do not come to the counts of their step.
	Miscounted(step int) error
}

// MaxSpan is the most steps of one Advance.
const MaxSpan = 1024

// A Span is a stretch of steps under one set of parameters.
type Span struct {
	Stream random.Stream
	// Step is the time at its start, and Counts has the counts then, unless the last span skipped counting.
	Step   int
	Counts []int64
	// Phase is nil for a model with no disease.
	Phase *plan.Phase
	// SkipCounting lets a kernel that fuses steps fill in only each tally's Infected, which is faster.
	SkipCounting bool
	// Fingerprint is that of the state at its start. With SkipFingerprint, no one needs that or those of its tallies.
	Fingerprint     planes.Fingerprint
	SkipFingerprint bool
}
