// Package model describes what is simulated: diseases, scenarios and results. It simulates nothing itself. Give a
// [Scenario] to a [Backend] from package cpu or gpu to get a [Result], or a [Simulation] that you advance yourself.
//
// The models gh, lattice, reedfrost and network are called stepped: time advances in whole steps, and everyone is
// updated at once. The result of a stepped model depends only on the scenario and its seed. The other models are in
// continuous time, and repeat their results on the same back end and processor architecture.
package model

import "github.com/epigpu/epigpu/internal/base/fault"

// ErrInput matches, through errors.Is, any error caused by a scenario or a file rather than by the machine.
var ErrInput = fault.ErrInput
