package memory

import "unsafe"

// hugePage is the size of a huge page on amd64, and on most arm64 systems.
const hugePage = 2 << 20

// Make is the built-in make, for an array that is read at random. A large one asks for transparent huge pages,
// without which nearly every read would also miss the processor's cache of page addresses, the TLB.
func Make[T any](n int) []T {
	items := make([]T, n)
	size := n * int(unsafe.Sizeof(items[0]))
	if size < 2*hugePage { // It may not cover one whole page.
		return items
	}
	start := unsafe.Pointer(&items[0])
	toBoundary := -uintptr(start) % hugePage
	aligned := unsafe.Slice((*byte)(start), size)[toBoundary:]
	wholePages := len(aligned) / hugePage
	adviseHuge(aligned[:wholePages*hugePage])
	return items
}
