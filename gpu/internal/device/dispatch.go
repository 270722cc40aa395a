//go:build cgo

package device

import (
	"iter"
	"time"

	"github.com/go-gl/gl/v4.3-core/gl"
)

const (
	// WorkGroupSize is the number of invocations in a work group, which is the local size of every model's kernels.
	WorkGroupSize = 64
	// MaxWorkGroups is the number of work groups that OpenGL promises, along each axis of a dispatch.
	MaxWorkGroups = 65535
	// BusyInvocations is the fewest that keep a desktop GPU busy. An RTX 3060 holds 43,000 at once.
	BusyInvocations = 1 << 15
)

// CeilDiv divides, and rounds up. It needs no context.
func CeilDiv(a, b int) int { return (a + b - 1) / b }

// Dispatch starts at least so many invocations of the program in use, in at most MaxWorkGroups.
func Dispatch(invocations int) {
	gl.DispatchCompute(uint32(CeilDiv(invocations, WorkGroupSize)), 1, 1)
}

// DispatchIndirect starts the program in use with the numbers of work groups that three words of a buffer give, from
// the word firstWord on. A kernel may have written those. None of them may pass MaxWorkGroups, and 0 starts nothing.
func DispatchIndirect(arguments Buffer, firstWord int) {
	gl.MemoryBarrier(gl.COMMAND_BARRIER_BIT)
	gl.BindBuffer(gl.DISPATCH_INDIRECT_BUFFER, uint32(arguments))
	gl.DispatchComputeIndirect(wordBytes * firstWord)
}

// Bands cuts the items from..to-1 into the fewest ranges of at most so many. They are of equal size, so that the last
// dispatch is as full as the others. It needs no context.
func Bands(from, to, most int) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		items := to - from
		bands := CeilDiv(items, max(most, 1))
		for band := range bands {
			if !yield(from+band*items/bands, from+(band+1)*items/bands) {
				return
			}
		}
	}
}

// Work is counted in units that each take about as long as one step of a group of 32 cells.
const (
	// SafeWork is what an engine dispatches at once before it has been timed. Even the slowest GPU does that far within
	// the 2 s after which Windows resets one.
	SafeWork = 1 << 21
	// These bound what the timing can make of it. The least still fills a GPU.
	leastWork, mostWork = 1 << 18, 1 << 27
	// dispatchTime is how long a dispatch should take. That hides its launch, and leaves room for the cells to become
	// many times busier.
	dispatchTime = 25 * time.Millisecond
)

// A pace sizes the dispatches of one engine by the time that its work has taken.
type pace struct {
	perDispatch int
	// So much work has been dispatched since the last submission, and since the last timing.
	unsubmitted, untimed int
}

// observe takes in the time of the untimed work.
func (p *pace) observe(spent time.Duration) {
	const maxGrowth = 4
	work := p.untimed
	p.untimed, p.unsubmitted = 0, 0
	// The time of a little work is mostly that of the wait for it.
	if work < p.perDispatch/maxGrowth && spent < dispatchTime || work < leastWork {
		return
	}
	fitting := float64(work) * float64(dispatchTime) / float64(spent+1)
	p.perDispatch = int(max(min(fitting, maxGrowth*float64(p.perDispatch), mostWork), leastWork))
}

// WorkPerDispatch returns the most work that the engine should now put in a dispatch. It needs no context.
func (o *Objects) WorkPerDispatch() int {
	if o.Device.ForcedWork != 0 && !o.IsMiniature {
		return o.Device.ForcedWork
	}
	return o.pace.perDispatch
}

// Queue notes dispatched work, and submits it once there is enough, so that no submission is too long either.
// Submitting each small dispatch would be slow, and makes Mesa 22's zink go wrong now and then.
func (o *Objects) Queue(work int) {
	o.pace.untimed += work
	o.pace.unsubmitted += work
	if o.pace.unsubmitted >= o.pace.perDispatch {
		o.pace.unsubmitted = 0
		gl.Flush()
	}
}

// Timed is Device.Do for a call that queues work, and waits for it. The time that it takes sizes later dispatches.
func (o *Objects) Timed(call func()) error {
	return o.Device.Do(func() error {
		o.pace.untimed = 0
		began := time.Now()
		call()
		o.pace.observe(time.Since(began))
		return nil
	})
}

// ObservePace is for an engine that waits for its work some time after it has queued it. It takes in that so much work
// took some time. It needs no context.
func (o *Objects) ObservePace(work int, spent time.Duration) {
	o.pace.untimed = work
	o.pace.observe(spent)
}
