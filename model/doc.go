// Package model says what is simulated: diseases, scenarios and results. It holds no engine. Give a
// [Scenario] to a [Backend] from package cpu or gpu to get a [Simulation].
//
// A result depends on the scenario and its seed, and on nothing else.
package model

import "github.com/epigpu/epigpu/internal/base/fault"

// ErrInput matches, through errors.Is, any error caused by a scenario or a file rather than by the machine.
var ErrInput = fault.ErrInput
