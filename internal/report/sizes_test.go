package report

import (
	"slices"
	"testing"
)

func TestAWeightIsSharedAmongTheBarsThatItOverlaps(t *testing.T) {
	// The bars hold 10 to 13, 14 to 17, and 18 to 21. Of the eight values from 11 to 18, they have 3, 4 and 1.
	b := newBars(10, 20, 4)
	b.add(11, 18, 16)
	b.add(21, 21, 5)
	if !slices.Equal(b.heights, []float64{6, 8, 2 + 5}) {
		t.Errorf("the heights are %v", b.heights)
	}
	if !slices.Equal(b.edges(), []float64{9.5, 13.5, 17.5, 21.5}) || !slices.Equal(b.centers(), []float64{11.5, 15.5, 19.5}) {
		t.Errorf("the edges are %v, and the centers %v", b.edges(), b.centers())
	}
}
