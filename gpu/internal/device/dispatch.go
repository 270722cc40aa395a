//go:build cgo

package device

import "github.com/go-gl/gl/v4.3-core/gl"

// WorkGroupSize is the number of invocations in a work group, which is the local size of every model's kernels.
const WorkGroupSize = 64

// WorkPerDispatch keeps a dispatch far below the 2 s after which Windows resets a GPU. The unit of work is one step of
// a group of 32 cells.
const WorkPerDispatch = 1 << 21

// Dispatch starts at least so many invocations of the program in use. OpenGL promises 65,535 work groups.
func Dispatch(invocations int) {
	workGroups := (invocations + WorkGroupSize - 1) / WorkGroupSize
	gl.DispatchCompute(uint32(workGroups), 1, 1)
}

// Queue notes dispatched work, and submits it once there is enough, so that no submission is too long either.
// Submitting each small dispatch would be slow, and makes Mesa 22's zink go wrong now and then.
func (d *Device) Queue(work int) {
	d.queuedWork += work
	if d.queuedWork >= WorkPerDispatch {
		d.queuedWork = 0
		gl.Flush()
	}
}
