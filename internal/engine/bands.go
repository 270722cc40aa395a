package engine

import (
	"slices"
	"sync"

	"github.com/epigpu/epigpu/internal/state/planes"
)

// bandBytes is about the size of a band, which then stays in a core's cache.
const bandBytes = 1 << 20

// spareBands keeps the room for bands. Each run of an ensemble is read for its digest, and new room would cost more than
// a small outbreak.
var spareBands = sync.Pool{New: func() any { return new(planes.Grid) }}

// ReadBands reads the rows from..to-1 of a lattice a few at a time, so that no whole copy is needed. A band is valid only
// during its visit.
func ReadBands(r Run, layout planes.Layout, from, to int, visit func(top int, band *planes.Grid) error) error {
	layout.Height = min(to-from, max(1, layout.Height*bandBytes/layout.Bytes()))
	room := spareBands.Get().(*planes.Grid)
	defer spareBands.Put(room)
	words := layout.Bytes() / 8
	room.Layout = layout
	room.Words = slices.Grow(room.Words[:0], words)[:words]
	for top := from; top < to; top += layout.Height {
		band := State{Cells: room.Rows(0, min(layout.Height, to-top)), Top: top}
		if err := r.Read(&band); err != nil {
			return err
		}
		if err := visit(top, band.Cells); err != nil {
			return err
		}
	}
	return nil
}
