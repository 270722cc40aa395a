package ensemble

import (
	"fmt"
	"math"
)

// A Digest is a checksum of the final states of some runs: the sum of their terms, modulo 2^64. Being a sum, it does
// not depend on the order of the runs.
type Digest uint64

// Term returns what a run adds to a digest, given the hash of its final state.
func Term(run int, state uint64) Digest { return Digest(Mix(Mix(uint64(run)+1) + state)) }

// String returns the digest as 16 hexadecimal digits.
func (d Digest) String() string { return fmt.Sprintf("%016x", uint64(d)) }

// Mix is the output function of SplitMix64: a permutation in which every bit depends on every other.
func Mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}

// HashFloats returns the hash of a state that is made of floats.
func HashFloats(values []float64) (hash uint64) {
	for _, v := range values {
		hash = Mix(hash+1) ^ math.Float64bits(v)
	}
	return hash
}
