// Package live runs a scenario for someone who watches and steers it. It draws nothing: it hands out
// frames, and records every edit in the scenario, so that a plain run repeats what was seen.
package live

import (
	"context"
	"image/color"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/ui/layout"
	"github.com/epigpu/epigpu/model/network"
)

// A Frame is all that there is to show at one moment.
type Frame struct {
	// Number grows with each frame.
	Number int
	Plan   *plan.Plan
	// Time is in Units: "step", "time", or for an ensemble "run".
	Time   float64
	Unit   string
	Counts []float64
	Curves chart.Panel

	// The main area shows one of these.
	Pictures []Picture
	Charts   []chart.Panel

	Paused, Ended bool
	// Speed is the pace asked for, in units a second, or +Inf. Rate is the pace reached.
	Speed, Rate float64
	Devices     []string
	Sliders     []plan.Slider
	// Pointed describes what Player.Point last pointed at.
	Pointed string
	// Remark holds for the whole view, and Message answers the last control.
	Remark  string
	Message string
}

// A Picture is a graph or a lattice. A lattice is in a texture of the gpu back end, or else in a grid, or
// if it holds shares in a field.
type Picture struct {
	Caption  string
	Layout   planes.Texture
	Textures []uint32
	Grid     *planes.Grid
	Colors   []color.RGBA
	Shares   bool
	Field    *field.Field
	Graph    *Graph
}

// A Graph is how the nodes of a graph stand.
type Graph struct {
	*network.Adjacency
	Page *layout.Page
	// Wraps marks a lattice, whose edges from one side to the other are left out.
	Wraps  bool
	Colors []color.RGBA
	// Front lists the nodes that no others should hide.
	Front []int32
	// Ringed marks the nodes in quarantine, or the cities that the infection has just reached. It may be nil.
	Ringed    []bool
	RingColor color.RGBA
	Recent    []Transmission

	// Cities also have their shares of all people, and a tree of effective distances.
	Areas   []float64
	Radial  *layout.Page
	Parents []int32
}

// A Transmission fades from a Strength of 1 to 0.
type Transmission struct {
	From, To int32
	Strength float64
}

// A Place is a cell, or with Y at 0 a node.
type Place struct{ X, Y int }

// A source is a model being watched. Only the player's goroutine uses it.
type source interface {
	// advance goes toward a time, but returns within a moment. It adds the counts on the way to a history.
	advance(ctx context.Context, until float64, past *history) error
	time() float64
	// step returns how much time a single step is.
	step() float64
	counts() []float64
	// active reports whether anything can still happen without an edit.
	active() bool
	// follow goes on under a plan that has gained an edit at the present time.
	follow(*plan.Plan) error
	// show fills in the main area of a frame. It may reuse the memory of the last frame.
	show(*Frame) error
	describe(Place) (string, error)
	digest() (string, error)
	close()
}
