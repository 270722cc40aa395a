package model

import "context"

// A Backend runs scenarios. All back ends give the same bits. Its methods may be called from any goroutine.
//
// Only this module implements Backend and Simulation, so later releases may add methods to them.
type Backend interface {
	// Name is "gpu", "cpu" or "reference".
	Name() string
	// Device names the processor, and for a GPU its driver.
	Device() string
	// Open checks a scenario and sets up its first run at time 0. It keeps no reference to the scenario.
	Open(*Scenario) (Simulation, error)
	// Close releases the device. Close its simulations first.
	Close() error
}

// A Simulation is one run of a scenario, stepped by its caller. Its methods may be called from any goroutine.
type Simulation interface {
	// Step advances by so many steps, whatever the scenario's length. If the context ends first, it
	// returns the context's error, and the simulation stands at a whole step and can go on.
	Step(ctx context.Context, steps int) error
	// Time returns the number of steps made.
	Time() int
	// Counts returns the number of people in each compartment.
	Counts() map[string]int64
	// Set changes a parameter of the disease from now on.
	Set(parameter string, value float64) error
	// State returns a copy of every cell's state.
	State() (*State, error)
	// Digest returns the hash of the present state that a run ending here would report.
	Digest() (string, error)
	// Scenario returns the scenario with its defaults and seed filled in, and each Set as a change.
	Scenario() *Scenario
	// Close releases the simulation's memory.
	Close() error
}

// A State holds the cells of a lattice, row by row from the top left. A cell's value is the number of
// its compartment, or for gh its stage.
type State struct {
	Width, Height int
	Cells         []uint8
}
