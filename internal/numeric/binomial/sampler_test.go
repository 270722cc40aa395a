package binomial_test

import (
	"encoding/binary"
	"hash/crc32"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// These tests cover what the distances of distance_test.go leave out: the addresses, the loop over the attempts, and
// the probabilities above 1/2.

func TestDrawsAreBinomial(t *testing.T) {
	draws := 2_000_000
	if testing.Short() {
		draws = 20_000
	}
	for i, want := range []distuv.Binomial{
		{N: 1, P: 0.7},
		{N: 15, P: 0.5},
		{N: 16, P: 0.5},
		{N: 17, P: 0.51},
		{N: 1000, P: 0.999},
		{N: 1000, P: 0.8},
		{N: 1e6, P: 1e-8},
		{N: 1e6, P: 15.999e-6},
		{N: 1e6, P: 16.001e-6},
		{N: 2e9, P: 1e-6},
		{N: math.MaxUint32, P: 1 - 0x1p-27},
		{N: math.MaxUint32, P: 1 - 0x1p-30},
	} {
		reach := 7*want.StdDev() + 10
		first := math.Floor(max(want.Mean()-reach, 0))
		observed := make([]float64, int(min(want.Mean()+reach, want.N)-first)+1)
		expected := make([]float64, len(observed))
		for k := range expected {
			expected[k] = float64(draws) * want.Prob(first+float64(k))
		}
		for place := range uint32(draws) {
			at := binomial.Address{Stream: random.Stream{Seed: uint64(i)}, Place: place}
			observed[binomial.Draw(at, uint32(want.N), fixed.FromFloat(want.P))-uint32(first)]++
		}
		if pValue := chiSquareTest(observed, expected); !(pValue > 1e-4) {
			t.Errorf("n = %v, p = %v: the p-value is %v", want.N, want.P, pValue)
		}
	}
}

// With p = 2^-63, any success in all these draws has a probability below 2^-20.
func TestDrawsThatAreCertainOrNearlySo(t *testing.T) {
	for _, n := range []uint32{0, 1, 16, 1<<31 - 1, math.MaxUint32} {
		for p, want := range map[fixed.Probability]uint32{0: 0, 1: 0, fixed.Certain - 1: n, fixed.Certain: n} {
			for step := range uint32(500) {
				if got := binomial.Draw(binomial.Address{Step: step}, n, p); got != want {
					t.Fatalf("n = %d, p = %d/2^63: the draw is %d", n, p, got)
				}
			}
		}
	}
}

// A third of the attempts at Binomial(16, 1/2) are rejected, so blocks that two draws shared would show.
func TestNeighboringAddressesGiveIndependentDraws(t *testing.T) {
	const draws = 10_000
	for part, address := range map[string]func(uint32) binomial.Address{
		"place":  func(i uint32) binomial.Address { return binomial.Address{Place: i} },
		"step":   func(i uint32) binomial.Address { return binomial.Address{Step: i} },
		"run":    func(i uint32) binomial.Address { return binomial.Address{Stream: random.Stream{Run: i}} },
		"number": func(i uint32) binomial.Address { return binomial.Address{Number: binomial.MaxDraws - 1 - i} },
	} {
		counts := make([]float64, draws+1)
		for i := range counts {
			counts[i] = float64(binomial.Draw(address(uint32(i)), 16, fixed.Certain/2))
		}
		if correlation := stat.Correlation(counts[:draws], counts[1:], nil); !(math.Abs(correlation) < 4/math.Sqrt(draws)) {
			t.Errorf("draws that differ by 1 in their %s have the correlation %v", part, correlation)
		}
	}
}

// The tables are part of the random stream, and a change in their last bits would escape every digest.
func TestTheTablesStayAsReleased(t *testing.T) {
	checksum := crc32.NewIEEE()
	if err := binary.Write(checksum, binary.LittleEndian, &binomial.Lookup); err != nil {
		t.Fatal(err)
	}
	if got := checksum.Sum32(); got != 0xf685c250 {
		t.Errorf("the tables have the checksum %#x", got)
	}
}
