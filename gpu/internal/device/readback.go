//go:build cgo

package device

import (
	"slices"
	"time"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"
)

// A Readback brings words from a buffer to the host, while the device goes on with later work. They pass through a
// staging buffer, because NVIDIA's driver moves a buffer that is read to the host's memory, where every atomic operation
// on it would cross the bus.
type Readback struct {
	staging Buffer
	words   []uint32
	fence   uintptr
}

// NewReadback returns one that is freed with the objects.
func (o *Objects) NewReadback() *Readback {
	r := &Readback{staging: newBuffer(1)}
	o.readbacks = append(o.readbacks, r)
	return r
}

func (r *Readback) free() {
	gl.DeleteSync(r.fence)
	r.staging.free()
}

// stage queues the copy to the staging buffer. That first gets new memory with zeros in it, so that a GPU which has
// stopped cannot seem to have given its last answer again.
func (r *Readback) stage(b Buffer, first, words int) {
	r.words = slices.Grow(r.words[:0], words)[:words]
	clear(r.words)
	if words == 0 {
		return
	}
	gl.BindBuffer(gl.COPY_WRITE_BUFFER, uint32(r.staging))
	gl.BufferData(gl.COPY_WRITE_BUFFER, wordBytes*words, unsafe.Pointer(&r.words[0]), gl.STREAM_READ)
	r.staging.Copy(0, b, first, words)
}

func (r *Readback) fetch() []uint32 {
	if len(r.words) > 0 {
		gl.BindBuffer(gl.COPY_READ_BUFFER, uint32(r.staging))
		gl.GetBufferSubData(gl.COPY_READ_BUFFER, 0, wordBytes*len(r.words), unsafe.Pointer(&r.words[0]))
	}
	return r.words
}

// Start asks for so many words of a buffer, from the word first on, as the work queued so far leaves them. It submits
// that work, and does not wait.
func (r *Readback) Start(b Buffer, first, words int) {
	r.stage(b, first, words)
	gl.DeleteSync(r.fence)
	r.fence = gl.FenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0)
	gl.Flush()
}

// Finish waits for the words, but not for any work that was queued after Start. They are valid until the next Start.
func (r *Readback) Finish() []uint32 {
	await(r.fence)
	return r.fetch()
}

// Read waits for all queued work, and returns so many words of a buffer, from the word first on. They are valid until
// the engine's next Read.
func (o *Objects) Read(b Buffer, first, words int) []uint32 {
	if o.blocking == nil {
		o.blocking = o.NewReadback()
	}
	o.blocking.stage(b, first, words)
	return o.blocking.fetch()
}

// await waits for a fence. After a reset of the GPU, every fence counts as passed.
func await(fence uintptr) {
	for {
		status := gl.ClientWaitSync(fence, gl.SYNC_FLUSH_COMMANDS_BIT, uint64(time.Second))
		if status != gl.TIMEOUT_EXPIRED {
			return
		}
	}
}

func waitForCommands() {
	fence := gl.FenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0)
	defer gl.DeleteSync(fence)
	await(fence)
}
