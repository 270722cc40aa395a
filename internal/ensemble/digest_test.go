package ensemble

import (
	"hash/fnv"
	"math"
	"math/big"
	"testing"
)

// SplitMix64 adds gamma to its state, and mixes the sum. These are its first outputs from the seed 0.
const (
	gamma        = 0x9E3779B97F4A7C15
	firstOutput  = 0xE220A8397B1DCDAF
	secondOutput = 0x6E789E6AA1B965F4
)

func TestMixIsSplitMix64(t *testing.T) {
	if first, second := Mix(gamma), Mix(2*gamma%(1<<64)); first != firstOutput || second != secondOutput {
		t.Errorf("the outputs are %x and %x", first, second)
	}
}

func TestTermMixesTheRunAndThenTheState(t *testing.T) {
	// The inputs are chosen so that the outer Mix is given gamma.
	for _, run := range []int{0, 6} {
		if got := Term(run, gamma-Mix(uint64(run+1))); got != firstOutput {
			t.Errorf("the term of run %d is %v", run, got)
		}
	}
	if got := Digest(0xAB).String(); got != "00000000000000ab" {
		t.Errorf("a digest is written %s", got)
	}
}

func TestHashFloats(t *testing.T) {
	// The first value makes the hash gamma - 1, and 1.0 has the bits 3FF0...
	first := math.Float64frombits(Mix(1) ^ (gamma - 1))
	if got := HashFloats([]float64{first, 1}); got != firstOutput^0x3FF0<<48 {
		t.Errorf("the hash is %x", got)
	}
}

func TestTrailIsAPolynomialInTheFNVPrime(t *testing.T) {
	// A zero byte multiplies the state of FNV-1 by its prime, which the modular inverse then isolates.
	modulus := new(big.Int).Lsh(big.NewInt(1), 64)
	h := fnv.New64()
	inverse := new(big.Int).ModInverse(new(big.Int).SetUint64(h.Sum64()), modulus).Uint64()
	h.Write([]byte{0})
	prime := h.Sum64() * inverse

	totals := New(Schema{Columns: 1})
	totals.Add(&Record{Run: 0, Samples: []int64{2, 3, 5}})
	totals.Add(&Record{Run: 1, Samples: []int64{7}})
	if want := Term(0, 2*prime*prime+3*prime+5) + Term(1, 7); totals.Series.Trail != want {
		t.Errorf("the trail is %v, want %v", totals.Series.Trail, want)
	}
}
