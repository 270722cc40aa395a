//go:build cgo

package device

import (
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"
)

// MaxStorageWords is the size of the storage block that every driver allows, which is 16 MiB.
const MaxStorageWords = 4 << 20

const wordBytes = 4

// A Buffer is an array of 32-bit words on the device. Objects.NewBuffer makes one.
type Buffer uint32

// newBuffer makes a buffer of at least one word, all 0.
func newBuffer(words int) Buffer {
	var id uint32
	gl.GenBuffers(1, &id)
	Buffer(id).Resize(words)
	return Buffer(id)
}

func (b Buffer) free() {
	id := uint32(b)
	gl.DeleteBuffers(1, &id)
}

// bindForTransfer makes the buffer the target of transfers, which then come after what kernels have done to it.
func (b Buffer) bindForTransfer() {
	gl.MemoryBarrier(gl.BUFFER_UPDATE_BARRIER_BIT)
	gl.BindBuffer(gl.COPY_WRITE_BUFFER, uint32(b))
}

// Clear sets so many words to 0, from the word first on.
func (b Buffer) Clear(first, words int) {
	b.bindForTransfer()
	gl.ClearBufferSubData(gl.COPY_WRITE_BUFFER, gl.R32UI, wordBytes*first, wordBytes*words, gl.RED_INTEGER, gl.UNSIGNED_INT, nil)
}

// Write replaces the first words of the buffer.
func (b Buffer) Write(words []uint32) { b.WriteAt(0, words) }

// WriteAt replaces some words of the buffer, from the word first on.
func (b Buffer) WriteAt(first int, words []uint32) {
	b.bindForTransfer()
	if len(words) > 0 {
		gl.BufferSubData(gl.COPY_WRITE_BUFFER, wordBytes*first, wordBytes*len(words), unsafe.Pointer(&words[0]))
	}
}

// Resize gives the buffer so many words, all 0. They must fit a storage block.
func (b Buffer) Resize(words int) {
	words = max(words, 1)
	b.bindForTransfer()
	gl.BufferData(gl.COPY_WRITE_BUFFER, wordBytes*words, nil, gl.DYNAMIC_COPY)
	b.Clear(0, words)
}

// Replace makes some words all that the buffer holds. They must fit a storage block, and be at least one.
func (b Buffer) Replace(words []uint32) {
	b.bindForTransfer()
	gl.BufferData(gl.COPY_WRITE_BUFFER, wordBytes*len(words), unsafe.Pointer(&words[0]), gl.DYNAMIC_DRAW)
}

// Copy copies so many words of a buffer, from the word from on, to this one, from the word to on.
func (b Buffer) Copy(to int, source Buffer, from, words int) {
	b.bindForTransfer()
	gl.BindBuffer(gl.COPY_READ_BUFFER, uint32(source))
	gl.CopyBufferSubData(gl.COPY_READ_BUFFER, gl.COPY_WRITE_BUFFER, wordBytes*from, wordBytes*to, wordBytes*words)
}

// BindStorage makes the buffer the storage block that has a binding number.
func (b Buffer) BindStorage(binding uint32) {
	gl.BindBufferBase(gl.SHADER_STORAGE_BUFFER, binding, uint32(b))
}

// BindUniform makes the buffer the uniform block that has a binding number.
func (b Buffer) BindUniform(binding uint32) {
	gl.BindBufferBase(gl.UNIFORM_BUFFER, binding, uint32(b))
}

// HalfWords views 64-bit words as the device has them, each with its low half first. It needs no context. Go runs
// OpenGL only on little-endian machines.
func HalfWords(words []uint64) []uint32 {
	first := unsafe.Pointer(unsafe.SliceData(words))
	return unsafe.Slice((*uint32)(first), 2*len(words))
}

// WordsOf views a table as the device has it, as HalfWords views a slice. The table must be made of 32-bit and 64-bit
// numbers alone.
func WordsOf[Table any](table *Table) []uint32 {
	return unsafe.Slice((*uint32)(unsafe.Pointer(table)), unsafe.Sizeof(*table)/wordBytes)
}
