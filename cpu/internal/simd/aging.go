package simd

import (
	"math/bits"

	"github.com/epigpu/epigpu/internal/state/planes"
)

// Aging holds the arguments of the kernel that steps the Greenberg-Hastings automaton on the groups of a Batch. Every
// cell that can move does, to its next state or from the last to 0.
type Aging struct {
	Automaton
	States Planes
	// Movable marks the cells that move. Its length says how many words there are.
	Movable []uint64
	Places  []uint32
	// Changes gains what the step adds to the counts and the fingerprint, which may be negative.
	Changes Sums
}

func age(a *Aging) {
	var infectious, cycling int
	var fingerprint planes.Fingerprint
	census := func(i int) (infectious, cycling int, fingerprint planes.Fingerprint) {
		isInfectious, isCycling := a.classify(a.States, i)
		if a.Fingerprinted {
			first, second := terms(a.States, i, a.Places[2*i], a.Places[2*i+1])
			fingerprint = first.Plus(second)
		}
		return bits.OnesCount64(isInfectious), bits.OnesCount64(isCycling), fingerprint
	}
	for i, movable := range a.Movable {
		oldInfectious, oldCycling, oldFingerprint := census(i)
		a.increment(i, movable)
		newInfectious, newCycling, newFingerprint := census(i)
		infectious += newInfectious - oldInfectious
		cycling += newCycling - oldCycling
		fingerprint = fingerprint.Plus(newFingerprint).Minus(oldFingerprint)
	}
	a.Changes.Infectious[0] += uint64(infectious)
	a.Changes.Cycling[0] += uint64(cycling)
	a.Changes.addFingerprint(fingerprint)
}

// increment moves some cells of word i on, as Wavefront.step does.
func (a *Aging) increment(i int, cells uint64) {
	last := cells
	for p := range a.States.Depth {
		last &= a.States.Words[p*a.States.Span+i] | a.NotLast[p&7]
	}
	carry := cells
	for p := range a.States.Depth {
		plane := &a.States.Words[p*a.States.Span+i]
		old := *plane
		*plane = (old ^ carry) &^ last
		carry &= old
	}
}
