// Package live runs a scenario for someone who watches and steers it. It draws nothing: it hands out
// frames, and records every edit in the scenario, so that a plain run repeats what was seen.
//
// A Simulation is a run that can be turned into a Frame at any time. It has one source for each structure of
// population. A Player drives a Simulation by the clock, and takes the controls of the window.
package live

import (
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
	// Number grows with each frame of a Player.
	Number int
	Plan   *plan.Plan
	// Time is counted in the Unit, which is "step", "time", or for an ensemble "run".
	Time float64
	Unit string
	// Counts has the first of the plan's columns, and at least its compartments. Curves plots them over time.
	Counts []float64
	Curves chart.Panel

	// The main area shows either Pictures or Charts.
	Pictures []Picture
	Charts   []chart.Panel
	// Focus is the cell that was last pointed at, or else the middle one. A large lattice whose states are well mixed has a
	// CloseUp of the cells there, since a picture of the whole is too coarse to show their pattern.
	Focus   Site
	CloseUp *planes.Grid

	Paused, Ended bool
	// WantsPause is what the user has last asked for. It runs ahead of Paused while a long step is under way.
	WantsPause bool
	// Speed is the speed that was asked for, in units a second, or +Inf. Rate is the speed that was reached.
	Speed, Rate float64
	Devices     []string
	Sliders     []plan.Slider
	// Usual has the value that each slider would have if it had never been moved.
	Usual map[string]float64
	Lesson
	// Pointed describes the site that Player.PointAt was last given.
	Pointed string
	// Remark holds for the whole view, and Message answers the last control.
	Remark  string
	Message string
}

// IsBehind reports whether the run goes on, and more slowly than was asked for.
func (f *Frame) IsBehind() bool { return !f.Paused && !f.Ended && f.Rate < 0.9*f.Speed }

// A Picture is a graph or a lattice. The cells of a lattice are in Textures of the gpu back end, or else in a Grid, or
// in a Field if they hold shares.
type Picture struct {
	Caption  string
	Layout   planes.Texture
	Textures []uint32
	Grid     *planes.Grid
	Version  Version
	// Colors has one for each state, or if the cells hold Shares, for each compartment.
	Colors []color.RGBA
	// Quiet is the state that the outbreak has not touched, against which a few cells in any other are still seen.
	Quiet  uint8
	Shares bool
	Field  *field.Field
	Graph  *Graph
}

// A Graph says where the nodes of a graph are drawn, and how they look.
type Graph struct {
	*network.Adjacency
	Page *layout.Page
	// Located says that the page has the nodes at their own coordinates, and so is a map.
	Located bool
	// Wraps marks a periodic lattice, whose edges from one side to the other are not drawn.
	Wraps  bool
	Colors []color.RGBA
	// Front lists the nodes that no others should hide.
	Front []int32
	// Ringed marks the nodes in quarantine, or the cities that the infection has just reached. It may be nil.
	Ringed    []bool
	RingColor color.RGBA
	Recent    []Transmission

	// The rest is for cities. Areas has each one's share of all people. Radial places them by their effective distance
	// from the first cases, and Parents is the tree of those shortest paths, with -1 at its roots.
	Areas   []float64
	Radial  *layout.Page
	Parents []int32
}

// A Transmission is drawn along an edge. It fades from a Strength of 1 to 0.
type Transmission struct {
	From, To int32
	Strength float64
}

// A Site is a cell of a lattice. On a graph it is the node X, and Y is 0.
type Site struct{ X, Y int }
