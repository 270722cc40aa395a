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
	words = max(words, 1)
	var id uint32
	gl.GenBuffers(1, &id)
	gl.BindBuffer(gl.COPY_WRITE_BUFFER, id)
	gl.BufferData(gl.COPY_WRITE_BUFFER, wordBytes*words, nil, gl.DYNAMIC_COPY)
	b := Buffer(id)
	b.Clear(0, words)
	return b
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
func (b Buffer) Write(words []uint32) {
	b.bindForTransfer()
	if len(words) > 0 {
		gl.BufferSubData(gl.COPY_WRITE_BUFFER, 0, wordBytes*len(words), unsafe.Pointer(&words[0]))
	}
}

// Read copies words out, from the word first on. It waits for the kernels that write the buffer.
func (b Buffer) Read(first int, into []uint32) {
	b.bindForTransfer()
	if len(into) > 0 {
		gl.GetBufferSubData(gl.COPY_WRITE_BUFFER, wordBytes*first, wordBytes*len(into), unsafe.Pointer(&into[0]))
	}
}

// ReadThrough is Read of the first words, by way of another buffer. NVIDIA's driver moves a buffer that is read to the
// host's memory, where every atomic operation on it would cross the bus.
func (b Buffer) ReadThrough(staging Buffer, into []uint32) {
	staging.bindForTransfer()
	gl.BindBuffer(gl.COPY_READ_BUFFER, uint32(b))
	gl.CopyBufferSubData(gl.COPY_READ_BUFFER, gl.COPY_WRITE_BUFFER, 0, 0, wordBytes*len(into))
	staging.Read(0, into)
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
