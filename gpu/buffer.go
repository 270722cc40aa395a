//go:build cgo

package gpu

import (
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"
)

// A buffer is an array of 32-bit words on the device.
type buffer uint32

// newBuffer makes a buffer of at least one word, all 0.
func newBuffer(words int) buffer {
	var id uint32
	gl.GenBuffers(1, &id)
	gl.BindBuffer(gl.COPY_WRITE_BUFFER, id)
	gl.BufferData(gl.COPY_WRITE_BUFFER, 4*max(words, 1), nil, gl.DYNAMIC_COPY)
	buffer(id).clear(0, max(words, 1))
	return buffer(id)
}

// edit makes the buffer the target of transfers, after what kernels have done to it.
func (b buffer) edit() {
	gl.MemoryBarrier(gl.BUFFER_UPDATE_BARRIER_BIT)
	gl.BindBuffer(gl.COPY_WRITE_BUFFER, uint32(b))
}

func (b buffer) clear(first, words int) {
	b.edit()
	gl.ClearBufferSubData(gl.COPY_WRITE_BUFFER, gl.R32UI, 4*first, 4*words, gl.RED_INTEGER, gl.UNSIGNED_INT, nil)
}

func (b buffer) write(words []uint32) {
	b.edit()
	if len(words) > 0 {
		gl.BufferSubData(gl.COPY_WRITE_BUFFER, 0, 4*len(words), unsafe.Pointer(&words[0]))
	}
}

// read waits for the kernels that write the buffer.
func (b buffer) read(first int, words []uint32) {
	b.edit()
	if len(words) > 0 {
		gl.GetBufferSubData(gl.COPY_WRITE_BUFFER, 4*first, 4*len(words), unsafe.Pointer(&words[0]))
	}
}

func (b buffer) bindStorage(binding uint32) {
	gl.BindBufferBase(gl.SHADER_STORAGE_BUFFER, binding, uint32(b))
}

func (b buffer) bindUniform(binding uint32) { gl.BindBufferBase(gl.UNIFORM_BUFFER, binding, uint32(b)) }

func (b buffer) free() { gl.DeleteBuffers(1, new(uint32(b))) }
