package simd

import "math"

// Fill gives all items one value. It fills one piece in a loop and copies that on, because copy uses vector registers.
func Fill[T any](items []T, value T) {
	const piece = 1 << 10
	for i := range items[:min(piece, len(items))] {
		items[i] = value
	}
	for i := piece; i < len(items); i += piece {
		copy(items[i:], items[:piece])
	}
}

// Any returns 1 if any bit of a word is set, and else 0, without a branch.
func Any(word uint64) int { return int((word | -word) >> 63) }

// Before returns 1 if a < b, and else 0, without a branch. Neither may be negative, and NaN comes after every number.
// The bits of such floats are in the same order as their values, so the sign of their difference is the answer.
func Before(a, b float64) int {
	return int((math.Float64bits(a)&(1<<63-1) - math.Float64bits(b)) >> 63)
}
