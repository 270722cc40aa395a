// Package random is the one source of random numbers: the counter-based generator Philox4x32-10 of Random123, keyed by
// the seed.
//
// A counter-based generator has no state. A random word is a pure function of its address, so no order of
// evaluation, thread count or device can change it. The address is the 128-bit counter, whose four words are:
//
//	place   where the draw is made: a group of 32 cells, a node, or a position in a Sequence
//	step    the time step
//	run     the number of the run in its ensemble
//	draw    a Purpose, plus the number of the draw for that purpose
//
// shaders/philox.glsl is the same function.
package random

// A Block is the output of one Philox call.
type Block [4]uint32

// These are the multipliers of a round, and the increments of the Weyl sequence that gives each round its key.
const (
	Multiplier0 = 0xD2511F53
	Multiplier1 = 0xCD9E8D57
	Weyl0       = 0x9E3779B9
	Weyl1       = 0xBB67AE85
)

// Philox encrypts the counter c0..c3 under the key k0, k1, in ten rounds. Words go in and out one by one because
// Go passes arrays through memory, and the rounds are written out in fives because Go unrolls no loops.
func Philox(c0, c1, c2, c3, k0, k1 uint32) (r0, r1, r2, r3 uint32) {
	for range 2 {
		c0, c1, c2, c3, k0, k1 = round(c0, c1, c2, c3, k0, k1)
		c0, c1, c2, c3, k0, k1 = round(c0, c1, c2, c3, k0, k1)
		c0, c1, c2, c3, k0, k1 = round(c0, c1, c2, c3, k0, k1)
		c0, c1, c2, c3, k0, k1 = round(c0, c1, c2, c3, k0, k1)
		c0, c1, c2, c3, k0, k1 = round(c0, c1, c2, c3, k0, k1)
	}
	return c0, c1, c2, c3
}

// round returns the counter after one round, and the key of the next round.
func round(c0, c1, c2, c3, k0, k1 uint32) (r0, r1, r2, r3, next0, next1 uint32) {
	product0 := uint64(c0) * Multiplier0
	product1 := uint64(c2) * Multiplier1
	r0 = uint32(product1>>32) ^ c1 ^ k0
	r1 = uint32(product1)
	r2 = uint32(product0>>32) ^ c3 ^ k1
	r3 = uint32(product0)
	return r0, r1, r2, r3, k0 + Weyl0, k1 + Weyl1
}
