//go:build cgo

package gpu

import (
	"fmt"
	"strings"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/gl/glsl"
)

// A program is a compiled kernel.
type program uint32

// groupSize is the local size of every kernel.
const groupSize = 64

// compile returns a kernel specialized by defines. The back end keeps it until it closes.
func (b *backend) compile(file string, defines glsl.Defines) (program, error) {
	source, err := glsl.Source(file, defines)
	if err != nil {
		return 0, err
	}
	if known, compiled := b.programs[source]; compiled {
		return known, nil
	}
	sources, free := gl.Strs(source + "\x00")
	defer free()
	id := gl.CreateShaderProgramv(gl.COMPUTE_SHADER, 1, sources)
	var linked int32
	gl.GetProgramiv(id, gl.LINK_STATUS, &linked)
	if linked == gl.FALSE {
		var log [2048]byte
		gl.GetProgramInfoLog(id, int32(len(log)), nil, &log[0])
		gl.DeleteProgram(id)
		return 0, fmt.Errorf("%s cannot compile %s (%s); use the cpu back end", b.device.Name, file,
			strings.Join(strings.Fields(gl.GoStr(&log[0])), " "))
	}
	b.programs[source] = program(id)
	return program(id), nil
}

func (p program) use() { gl.UseProgram(uint32(p)) }

// workPerDispatch, in groups of 32 cells stepped, keeps a dispatch far below the 2 s after which Windows
// resets a GPU.
const workPerDispatch = 1 << 21

// queue notes dispatched work, and submits it once there is enough, so that no submission is too long
// either. Submitting each small dispatch would be slow, and makes Mesa 22's zink go wrong now and then.
func (b *backend) queue(work int) {
	b.queued += work
	if b.queued >= workPerDispatch {
		b.queued = 0
		gl.Flush()
	}
}

// dispatch starts at least so many invocations of the program in use. OpenGL promises 65,535 work groups.
func dispatch(invocations int) {
	gl.DispatchCompute(uint32((invocations+groupSize-1)/groupSize), 1, 1)
}
