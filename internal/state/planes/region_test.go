package planes_test

import (
	"image"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/state/planes"
)

func TestARegionRoundsOutToBlocksWithinTheLattice(t *testing.T) {
	layout := planes.LayoutFor(600, 300, 3)
	region := planes.NewRegion(layout)
	region.Add(image.Rect(127, 0, 129, 1))
	region.Add(image.Rect(0, 400, 50, 500))
	other := planes.NewRegion(layout)
	other.Add(image.Rect(599, 255, 700, 257))
	other.Add(image.Rect(-5, 299, 128, 300))
	region.AddRegion(other)
	want := []image.Rectangle{
		image.Rect(0, 0, 256, 128), image.Rect(512, 128, 600, 256), image.Rect(0, 256, 128, 300), image.Rect(512, 256, 600, 300),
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
