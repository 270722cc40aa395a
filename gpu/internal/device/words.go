//go:build cgo

package device

import "unsafe"

// WordsOf views a table as the device has it, as HalfWords views a slice. The table must be made of 32-bit and 64-bit
// numbers alone.
func WordsOf[Table any](table *Table) []uint32 {
	return unsafe.Slice((*uint32)(unsafe.Pointer(table)), unsafe.Sizeof(*table)/wordBytes)
}
