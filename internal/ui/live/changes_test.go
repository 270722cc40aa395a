package live

import (
	"image"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/state/planes"
)

func TestChangesAddUpOverMissedFrames(t *testing.T) {
	const block = planes.RegionBlock
	layout := planes.LayoutFor(20*block, block, 2)
	log := newChangeLog(layout)
	// Frame n changes block n.
	var versions []Version
	for n := range 12 {
		version, changed := log.nextFrame()
		changed.Add(image.Rect(n*block, 0, n*block+1, 1))
		versions = append(versions, version)
	}
	last := Picture{Layout: layout.Texture(planes.MaxTextureSide), Version: versions[11]}
	ofAnotherRun, _ := newChangeLog(layout).nextFrame()
	blocks := func(first, end int) []image.Rectangle {
		return []image.Rectangle{image.Rect(first*block, 0, end*block, block)}
	}
	for _, c := range []struct {
		earlier Version
		want    []image.Rectangle
	}{
		{versions[11], nil},
		{versions[10], blocks(11, 12)},
		{versions[11-loggedFrames], blocks(12-loggedFrames, 12)},
		{versions[10-loggedFrames], blocks(0, 20)},
		{ofAnotherRun, blocks(0, 20)},
		{Version{}, blocks(0, 20)},
	} {
		if got := slices.Collect(last.ChangedSince(c.earlier).Rectangles()); !slices.Equal(got, c.want) {
			t.Errorf("since frame %d the changes are %v, want %v", c.earlier.frame, got, c.want)
		}
	}
}
