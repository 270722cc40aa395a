// Package memory refuses allocations that the machine cannot meet, because a Go program cannot recover from one
// that fails.
package memory

import (
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
)

// minChecked is the least size that is checked. Asking the system takes longer than allocating less than this.
const minChecked = 16 << 20

// Check returns an error if so many more bytes are known not to fit.
func Check(bytes int) error {
	if bytes < minChecked || bytes <= available() {
		return nil
	}
	debug.FreeOSMemory() // Garbage may be all that is in the way.
	if free := available(); bytes > free {
		return fmt.Errorf("not enough memory: this needs %s and %s is free; choose a smaller size, or free some memory",
			Format(bytes), Format(max(free, 0)))
	}
	return nil
}

// CheckPieces is Check for many small allocations. They fit in the gaps that garbage has left in the heap, which a
// limit on the address space counts as used.
func CheckPieces(bytes int) error {
	if bytes < minChecked || bytes <= available() {
		return nil
	}
	debug.FreeOSMemory()
	var heap runtime.MemStats
	runtime.ReadMemStats(&heap)
	free := leftWithinLimits()
	if free != math.MaxInt && bytes <= free+int(heap.HeapIdle) {
		return nil
	}
	return Check(bytes)
}

// LimitHeap makes the garbage collector keep within the process's limits. Left alone, it lets garbage take as
// much room again as what is in use.
func LimitHeap() {
	free := leftWithinLimits()
	if free == math.MaxInt || free <= 0 {
		return
	}
	current := debug.SetMemoryLimit(-1) // A negative argument only reads the limit.
	// The heap gets half, because the graphics driver and the gaps between large arrays need room too.
	debug.SetMemoryLimit(min(int64(free/2), current))
}

// CheckLattice is Check for a lattice. Its error names a size that would fit.
func CheckLattice(bytes, width, height int) error {
	if Check(bytes) == nil {
		return nil
	}
	return TooLarge(bytes, available(), width, height)
}

// TooLarge returns the error for a lattice that needs more bytes than are free.
func TooLarge(bytes, free, width, height int) error {
	if free <= 0 {
		return fmt.Errorf("not enough memory: this needs %s and none is free", Format(bytes))
	}
	// The size that is suggested has the same shape, and takes nine tenths of what is free.
	scale := math.Sqrt(0.9 * float64(free) / float64(bytes))
	smallerWidth := max(int(scale*float64(width)), 1)
	smallerHeight := max(int(scale*float64(height)), 1)
	return fmt.Errorf("not enough memory: this needs %s and %s is free; choose a smaller size, such as %dx%d",
		Format(bytes), Format(free), smallerWidth, smallerHeight)
}

// Format writes a number of bytes in decimal megabytes, or from 10 GB up in gigabytes.
func Format(bytes int) string {
	if bytes >= 1e10 {
		return fmt.Sprintf("%.0f GB", float64(bytes)/1e9)
	}
	return fmt.Sprintf("%.0f MB", float64(bytes)/1e6)
}
