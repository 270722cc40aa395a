package simd

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/numeric/binomial/binomialtest"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// binomialRounds returns the number of calls of the kernel that a test makes.
func binomialRounds() int {
	if testing.Short() {
		return 10
	}
	return 500
}

func TestBinomialsAreThoseOfTheSpecification(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels Set, source *rand.Rand) {
		const most = 2*queueCapacity + 3
		b := NewBinomials(most)
		lengths := []int{0, 1, 4, 7, 8, 9, 17, queueCapacity - 1, queueCapacity, queueCapacity + 1, most}
		for range binomialRounds() {
			lengths = append(lengths, source.IntN(most))
		}
		for _, b.Length = range lengths {
			b.Seed, b.Step, b.Number = source.Uint64(), source.Uint32(), source.Uint32N(binomial.MaxDraws)
			for i := range b.Length {
				b.N[i], b.P[i] = binomialtest.Parameters(source)
				b.Places[i], b.Runs[i], b.Counts[i] = source.Uint32(), source.Uint32(), source.Uint32()
			}
			n, p, places, runs := slices.Clone(b.N), slices.Clone(b.P), slices.Clone(b.Places), slices.Clone(b.Runs)
			kernels.Binomials(b)
			if !slices.Equal(b.N, n) || !slices.Equal(b.P, p) || !slices.Equal(b.Places, places) || !slices.Equal(b.Runs, runs) {
				t.Fatal("the kernel changed its arguments")
			}
			for i, got := range b.Counts[:b.Length] {
				stream := random.Stream{Seed: b.Seed, Run: runs[i]}
				at := binomial.Address{Stream: stream, Place: places[i], Step: b.Step, Number: b.Number}
				if want := binomial.Draw(at, n[i], p[i]); got != want {
					t.Fatalf("draw %d of %d, with n = %d and p = %d/2^63, is %d, want %d", i, b.Length, n[i], p[i], got, want)
				}
			}
		}
	})
}

func BenchmarkBinomials(b *testing.B) {
	for _, kernels := range Sets() {
		for _, mean := range []float64{0, 0.01, 1, 10, 20, 100, 1e4, 1e8} {
			b.Run(fmt.Sprintf("%s/mean=%g", kernels.Name, mean), func(b *testing.B) {
				draws := NewBinomials(queueCapacity)
				draws.Length = queueCapacity
				for i := range draws.N {
					draws.N[i], draws.P[i], draws.Places[i] = 1e9+uint32(i), fixed.FromFloat(mean/1e9), uint32(i)
				}
				for b.Loop() {
					draws.Step++
					kernels.Binomials(draws)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*draws.Length), "ns/draw")
			})
		}
	}
}
