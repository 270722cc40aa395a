package model

import "context"

// A Backend runs scenarios. For a stepped model, all back ends give identical results.
// Its methods may be called from any goroutine.
//
// Only this module implements Backend and Simulation, so later releases may add methods to them.
type Backend interface {
	// Name is "gpu", "cpu" or "reference".
	Name() string
	// Device names the processor, and for a GPU its driver.
	Device() string
	// Run simulates all of a scenario's runs, as the run command does.
	Run(context.Context, *Scenario) (*Result, error)
	// Open checks a scenario and sets up its first run at time 0. It keeps no reference to the scenario.
	Open(*Scenario) (Simulation, error)
	// Close releases the device. Close its simulations first.
	Close() error
}

// A Simulation is one run of a scenario, stepped by its caller. Its methods may be called from any goroutine.
type Simulation interface {
	// Advance simulates a number of steps, or an amount of continuous time, regardless of the scenario's length.
	// If the context ends first, it returns the context's error, and the simulation can be advanced again later.
	Advance(ctx context.Context, time float64) error
	// Time returns the steps made, or the time passed.
	Time() float64
	// Counts returns the number of people in each compartment.
	Counts() map[string]float64
	// Set changes a parameter of the disease from now on.
	Set(parameter string, value float64) error
	// Paint moves cells or nodes into compartments now, whatever Time the paints have. If one is refused, none is applied.
	Paint(...Paint) error
	// Compartments returns their names, in the order in which they are numbered.
	Compartments() []string
	// State returns a copy of the state of every cell, node or city.
	State() (*State, error)
	// Digest returns a hash of the present state. It is the [Result.Digest] of a run that ends at this time.
	Digest() (string, error)
	// Scenario returns the scenario with its defaults and seed filled in, each Set as a change, each paint, and
	// the present time as its length. Running it repeats what has happened.
	Scenario() *Scenario
	// Close releases the simulation's memory.
	Close() error
}

// A State holds a value for each place: the cells of a lattice row by row from the top left, or in one row
// the nodes or the cities of a graph. A well-mixed population is one place.
type State struct {
	Width, Height int
	// Cells is set if each place is one person. It holds the number of each person's compartment, or for gh their state.
	Cells []uint8
	// Amounts is set otherwise. For each compartment, it holds the number or the fraction of people in each place.
	Amounts map[string][]float64
}
