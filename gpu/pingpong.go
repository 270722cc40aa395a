//go:build cgo

package gpu

import "github.com/go-gl/gl/v4.3-core/gl"

// A pingPong is the textures of a state. A kernel reads current and writes next, and then they swap.
type pingPong struct {
	current, next uint32
	// shown is being drawn by a window, so no kernel may write it. spare takes its turn meanwhile.
	shown, spare uint32
	create       func() uint32
}

// writable returns the texture for the next state.
func (f *pingPong) writable() uint32 {
	if f.next == f.shown && f.shown != 0 {
		f.next, f.spare = f.spare, f.next
	}
	if f.next == 0 {
		f.next = f.create()
	}
	return f.next
}

// swap ends a step. The next one reads what this one stored, and stores where this one read.
func swap(slabs ...*pingPong) {
	gl.MemoryBarrier(gl.TEXTURE_FETCH_BARRIER_BIT | gl.SHADER_IMAGE_ACCESS_BARRIER_BIT)
	for _, f := range slabs {
		f.current, f.next = f.next, f.current
	}
}

// show hands the current textures to another context, which may use them only once the commands that wrote
// them are complete.
func (b *backend) show(slabs ...*pingPong) (shown []uint32, err error) {
	err = b.do(func() error {
		fence := gl.FenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0)
		for gl.ClientWaitSync(fence, gl.SYNC_FLUSH_COMMANDS_BIT, 1e9) == gl.TIMEOUT_EXPIRED {
			continue
		}
		gl.DeleteSync(fence)
		for _, f := range slabs {
			f.shown, shown = f.current, append(shown, f.current)
		}
		return nil
	})
	return shown, err
}
