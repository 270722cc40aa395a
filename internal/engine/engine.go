// Package engine is the contract between the back ends and the code that drives them. A back end supplies
// kernels; time, parameter changes, sampling and outcomes are handled here, once for all of them.
package engine

import (
	"context"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A Backend makes engines for plans.
type Backend interface {
	Name() string
	Device() string
	// Emulated reports whether the device is a software driver standing in for a GPU.
	Emulated() bool
	// Stepper returns an engine for a plan that has Cells.
	Stepper(*plan.Plan) (Stepper, error)
	// Process returns an engine for one run of any other plan but the counts form of Reed-Frost.
	Process(*plan.Plan, ensemble.Schema) (Process, error)
	// Batch returns an engine for many runs at once, or nil if one run at a time does as well.
	Batch(*plan.Plan, ensemble.Schema) (Batch, error)
	Close() error
}

// A Batch makes whole runs.
type Batch interface {
	// Grain is the fewest runs that keep the engine busy.
	Grain() int
	// Run adds the runs from..to-1 to the totals. If the context ends first, they hold unfinished runs.
	Run(ctx context.Context, from, to int, into *ensemble.Totals) error
	Close()
}

// A Stepper holds the cells of one run. Only one goroutine may use it at a time.
type Stepper interface {
	// Load replaces the cells with those that fill writes to a grid.
	Load(fill func(*planes.Grid)) error
	// Advance makes one step for each tally, at most MaxSpan, and returns when the device has finished.
	Advance(span Span, tallies []Tally) error
	// Read copies rows, from row y on, until the grid is full.
	Read(y int, into *planes.Grid) error
	// Write is the inverse of Read.
	Write(y int, rows *planes.Grid) error
	Close()
}

// A TextureSource is a Stepper whose cells are in a texture that another OpenGL context can draw from.
type TextureSource interface {
	// Textures returns the present state's textures, one for each slab, which stay unchanged until the next call.
	Textures() (textures []uint32, layout planes.Texture, err error)
}

// MaxSpan is the most steps of one Advance.
const MaxSpan = 1024

// A Span is a stretch of steps under one set of parameters.
type Span struct {
	Stream random.Stream
	Step   int         // the time at its start
	Counts []int64     // at its start, unless the last span was skimmed
	Phase  *plan.Phase // nil for a model with no disease
	// SkipCounting lets gh fill in only each tally's Infected, which is faster.
	SkipCounting bool
}

// A Tally describes the state after a step.
type Tally struct {
	Counts      []int64 // by compartment
	Infections  int64   // made in the step
	Infected    bool    // of a skimmed span
	Fingerprint planes.Fingerprint
	// These are the susceptibles in quarantine, and next to a trigger, in the step to come.
	Quarantined, Enclosed int64
}

// NewTallies returns room for the tallies of n steps.
func NewTallies(n, compartments int) []Tally {
	tallies := make([]Tally, n)
	counts := make([]int64, n*compartments)
	for i := range tallies {
		tallies[i].Counts = counts[i*compartments : (i+1)*compartments]
	}
	return tallies
}

// SetGH fills in a tally of gh from the numbers of infectious cells and of cells that are not susceptible.
func (t *Tally) SetGH(population, infectious, cycling int64, fingerprint planes.Fingerprint) {
	t.Counts[0] = population - cycling
	t.Counts[1] = infectious
	t.Counts[2] = cycling - infectious
	t.Infected, t.Fingerprint = infectious > 0, fingerprint
}
