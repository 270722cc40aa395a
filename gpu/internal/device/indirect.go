//go:build cgo

package device

import "github.com/go-gl/gl/v4.3-core/gl"

// DispatchIndirect starts the program in use with the numbers of work groups that three words of a buffer give, from
// the word firstWord on. A kernel may have written those. None of them may pass 65,535, and 0 starts nothing.
func DispatchIndirect(arguments Buffer, firstWord int) {
	gl.MemoryBarrier(gl.COMMAND_BARRIER_BIT)
	gl.BindBuffer(gl.DISPATCH_INDIRECT_BUFFER, uint32(arguments))
	gl.DispatchComputeIndirect(wordBytes * firstWord)
}
