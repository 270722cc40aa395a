package statefile

import (
	"unsafe"

	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// headroom is asked for beside each allocation. It covers a reader's buffers, and it makes even a small
// grid worth checking, as a sweep holds one for each of its points.
const headroom = 16 << 20

// A memoryError is a failure of the machine, and no mistake in the file.
type memoryError struct{ error }

// reserve refuses so many bytes if they are known not to fit.
func reserve(bytes int) error {
	if err := memory.Check(bytes + headroom); err != nil {
		return memoryError{err}
	}
	return nil
}

// checkRoom is reserve for a grid, and for the scratch bytes that reading it takes.
func checkRoom(layout planes.Layout, scratch int) error {
	if reserve(layout.Bytes()+scratch) == nil {
		return nil
	}
	// The size that the refusal suggests must leave room for a run, which holds two more copies.
	if err := memory.CheckLattice(3*layout.Bytes()+scratch+headroom, layout.Width, layout.Height); err != nil {
		return memoryError{err}
	}
	return nil
}

// grow returns the items with room for n more, for a file that does not say how many it holds.
func grow[T byte | uint64](items []T, n int) ([]T, error) {
	if len(items)+n <= cap(items) {
		return items, nil
	}
	capacity := (len(items) + n) * 3 / 2
	if err := reserve(capacity * int(unsafe.Sizeof(T(0)))); err != nil {
		return nil, err
	}
	return append(make([]T, 0, capacity), items...), nil
}
