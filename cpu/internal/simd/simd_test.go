package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"
)

// testWords is the length of a plane in these tests.
const testWords = 3 * Vector

// eachSet runs a test on every set of kernels that this processor has, with the same random numbers. The tests hold each
// kernel to a loop over single cells.
func eachSet(t *testing.T, test func(t *testing.T, kernels Set, source *rand.Rand)) {
	for _, kernels := range Sets() {
		t.Run(kernels.Name, func(t *testing.T) { test(t, kernels, rand.New(rand.NewPCG(1, 2))) })
	}
}

func randomWords(source *rand.Rand, n int) []uint64 {
	words := Words(n)
	for i := range words {
		words[i] = source.Uint64()
	}
	return words
}

func randomPlanes(source *rand.Rand, depth int) Planes {
	return Planes{Words: randomWords(source, testWords*depth), Span: testWords, Depth: depth}
}

// bitOf returns 1 if a mask marks a cell, and else 0.
func bitOf(mask []uint64, cell int) int { return int(mask[cell/64] >> (cell % 64) & 1) }

// numbersOf returns the number of each cell of some planes.
func numbersOf(planes Planes) []int {
	numbers := make([]int, 64*planes.Span)
	for cell := range numbers {
		for p := range planes.Depth {
			numbers[cell] += bitOf(planes.Words[p*planes.Span:], cell) << p
		}
	}
	return numbers
}

func TestPadRoundsUpToVectors(t *testing.T) {
	for words, want := range map[int]int{0: 0, 1: 8, 8: 8, 9: 16, 63: 64} {
		if got := Pad(words); got != want {
			t.Errorf("Pad(%d) is %d, want %d", words, got, want)
		}
	}
}

func TestWordsStartAtACacheLine(t *testing.T) {
	for n := 1; n < 40; n++ {
		words := Words(n)
		offset := uintptr(unsafe.Pointer(&words[0])) % 64
		if offset != 0 || len(words) != n {
			t.Errorf("Words(%d) has %d words, and starts %d bytes into a line", n, len(words), offset)
		}
	}
}

func TestFillReachesEveryItem(t *testing.T) {
	for _, n := range []int{0, 1, 1024, 1025, 3000} {
		items := make([]int, n)
		Fill(items, 7)
		if !slices.Equal(items, slices.Repeat([]int{7}, n)) {
			t.Errorf("some of %d items were left out", n)
		}
	}
}

func TestAnyIsOneUnlessAWordIsZero(t *testing.T) {
	for word, want := range map[uint64]int{0: 0, 1: 1, 1 << 63: 1, math.MaxUint64: 1} {
		if got := Any(word); got != want {
			t.Errorf("Any(%#x) is %d", word, got)
		}
	}
}

func TestBeforeOrdersTimes(t *testing.T) {
	ascending := []float64{0, math.SmallestNonzeroFloat64, 0.5, 1, math.Nextafter(1, 2), math.Inf(1), math.NaN()}
	for i, a := range ascending {
		for j, b := range ascending {
			if got := Before(a, b); (got == 1) != (i < j) {
				t.Errorf("Before(%v, %v) is %d", a, b, got)
			}
		}
	}
}
