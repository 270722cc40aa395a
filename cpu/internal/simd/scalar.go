package simd

import "math"

// Fill gives all items one value.
func Fill[T any](items []T, value T) {
	const piece = 1 << 10 // it is copied on, which is quicker than a loop
	for i := range items[:min(piece, len(items))] {
		items[i] = value
	}
	for i := piece; i < len(items); i += piece {
		copy(items[i:], items[:piece])
	}
}

// Any returns 1 if any bit of a word is set, and else 0, without a branch.
func Any(word uint64) int { return int((word | -word) >> 63) }

// Before returns 1 if a < b, and else 0, without a branch. Neither may be negative; NaN comes after everything.
func Before(a, b float64) int {
	return int((math.Float64bits(a)&(1<<63-1) - math.Float64bits(b)) >> 63)
}
