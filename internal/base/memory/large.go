package memory

import "unsafe"

// hugePage is the size of one on amd64, and on most arm64 systems.
const hugePage = 2 << 20

// Make is make for an array that is read at random. A large one asks for huge pages, without which nearly
// every read would also miss the processor's table of pages.
func Make[T any](n int) []T {
	items := make([]T, n)
	if size := n * int(unsafe.Sizeof(*new(T))); size >= 2*hugePage {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(&items[0])), size)
		bytes = bytes[-uintptr(unsafe.Pointer(&items[0]))%hugePage:]
		adviseHuge(bytes[:len(bytes)/hugePage*hugePage])
	}
	return items
}
