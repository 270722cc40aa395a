// Package random is the one source of chance: Philox4x32-10, keyed by the seed.
//
// A random word is a pure function of its address (run, step, place, purpose, index), so no order of
// evaluation, thread count or device can change it. shaders/philox.glsl is the same function.
package random

// A Block is the output of one Philox call.
type Block [4]uint32

// The constants of Salmon, Moraes, Dror and Shaw (2011).
const (
	Multiplier0 = 0xD2511F53
	Multiplier1 = 0xCD9E8D57
	Weyl0       = 0x9E3779B9
	Weyl1       = 0xBB67AE85
)

// Philox encrypts the counter c0..c3 under the key k0, k1. Words go in and out one by one because Go
// passes arrays through memory.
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

func round(c0, c1, c2, c3, k0, k1 uint32) (r0, r1, r2, r3, next0, next1 uint32) {
	a, b := uint64(c0)*Multiplier0, uint64(c2)*Multiplier1
	return uint32(b>>32) ^ c1 ^ k0, uint32(b), uint32(a>>32) ^ c3 ^ k1, uint32(a), k0 + Weyl0, k1 + Weyl1
}
