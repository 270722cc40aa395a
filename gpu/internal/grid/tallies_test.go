//go:build cgo

package grid

import (
	"testing"

	"github.com/epigpu/epigpu/internal/state/planes"
)

func TestCountsPass32Bits(t *testing.T) {
	table := tallyTable{perColumn: 2, columns: 3}
	// Each slab has two tallies, and the second ones come to 2^31 + 2^31 + 5.
	tallies := []uint32{1, 1 << 31, 2, 1 << 31, 3, 5}
	sums := make([]int64, 2)
	table.sum(tallies, 0, 0, 3, sums)
	if sums[1] != 1<<32+5 {
		t.Errorf("the sum is %d", sums[1])
	}
	layout := planes.LayoutFor(65536, 65536, 2).Texture(planes.MaxTextureSide)
	if layout.Rows()*layout.Width >= 1<<32 {
		t.Errorf("a slab of %+v has too many cells to count", layout)
	}
}
