package simd

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// The longest list meets nearly every pattern of eight kept and dropped items.
func TestFiltersKeepTheirItemsInOrder(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels Set, source *rand.Rand) {
		filters := Filters{Kernels: kernels}
		set := randomWords(source, testWords)
		for digit, length := range []int{0, 1, 15, 16, 17, 64, 333, 20000} {
			var items, members, positions, withDigit []int32
			var counts []uint8
			for i := range length {
				item, count := source.IntN(64*len(set)), source.IntN(256)
				items = append(items, int32(item))
				counts = append(counts, uint8(count))
				if bitOf(set, item) == 1 {
					members = append(members, int32(item))
					positions = append(positions, int32(i))
				}
				if count>>digit&1 == 1 {
					withDigit = append(withDigit, int32(item))
				}
			}
			if got := filters.WithDigit(make([]int32, length), items, counts, digit); !slices.Equal(got, withDigit) {
				t.Errorf("of %d items, those with digit %d are %v, want %v", length, digit, got, withDigit)
			}
			if got := filters.Positions(make([]int32, length), items, set); !slices.Equal(got, positions) {
				t.Errorf("of %d items, the members are at %v, want %v", length, got, positions)
			}
			if got := filters.Members(items, items, set); !slices.Equal(got, members) {
				t.Errorf("of %d items, the members are %v, want %v", length, got, members)
			}
		}
	})
}
