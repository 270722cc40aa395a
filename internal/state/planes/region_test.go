package planes_test

import (
	"image"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/state/planes"
)

func TestARegionRoundsOutToBlocksWithinTheLattice(t *testing.T) {
	const block = planes.RegionBlock
	// There are 128 blocks across, which fill two words, and the last block each way is short.
	const width, height = 128*block - 20, 2*block + 44
	layout := planes.LayoutFor(width, height, 3)
	region := planes.NewRegion(layout)
	region.Add(image.Rect(block-1, 0, block+1, 1))
	region.Add(image.Rect(63*block, 5, 64*block+1, 6))
	region.Add(image.Rect(0, height+100, 50, height+200))
	other := planes.NewRegion(layout)
	other.Add(image.Rect(width-1, 2*block-1, width+100, 2*block+1))
	other.Add(image.Rect(-5, height-1, block, height))
	region.AddRegion(other)
	want := []image.Rectangle{
		image.Rect(0, 0, 2*block, block),
		image.Rect(63*block, 0, 65*block, block),
		image.Rect(127*block, block, width, 2*block),
		image.Rect(0, 2*block, block, height),
		image.Rect(127*block, 2*block, width, height),
	}
	if got := slices.Collect(region.Rectangles()); !slices.Equal(got, want) || region.IsAll() {
		t.Errorf("the rectangles are %v, want %v", got, want)
	}

	region.AddAll()
	if !region.IsAll() {
		t.Error("the whole lattice is not all")
	}
	region.Clear()
	if got := slices.Collect(region.Rectangles()); got != nil {
		t.Errorf("a cleared region has %v", got)
	}
}
