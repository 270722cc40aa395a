//go:build cgo

package device

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/gl/glsl"
)

// A Program is a compiled kernel.
type Program uint32

// Compile returns a kernel of package shaders, specialized by some macros. The device keeps it until it closes. The
// engine must Prove it before it relies on it.
func (o *Objects) Compile(file string, defines glsl.Defines) (Program, error) {
	source, err := glsl.Source(file, defines)
	if err != nil {
		return 0, err
	}
	program, isCompiled := o.Device.programs[source]
	if !isCompiled {
		program, err = compile(source)
		if err != nil {
			return 0, fmt.Errorf("the driver cannot compile %s (%w)", file, err)
		}
		o.Device.programs[source] = program
	}
	o.programs = append(o.programs, program)
	return program, nil
}

func compile(source string) (Program, error) {
	sources, free := gl.Strs(source + "\x00")
	defer free()
	id := gl.CreateShaderProgramv(gl.COMPUTE_SHADER, 1, sources)
	var linked int32
	gl.GetProgramiv(id, gl.LINK_STATUS, &linked)
	if linked == gl.FALSE {
		defer gl.DeleteProgram(id)
		return 0, errors.New(infoLog(id))
	}
	return Program(id), nil
}

// infoLog returns the start of what the compiler has to say about a program, on one line.
func infoLog(program uint32) string {
	var log [2048]byte
	gl.GetProgramInfoLog(program, int32(len(log)), nil, &log[0])
	words := strings.Fields(gl.GoStr(&log[0]))
	return strings.Join(words, " ")
}

// Sources returns the text of every program, as the driver got it. It needs no context.
func (d *Device) Sources() []string { return slices.Sorted(maps.Keys(d.programs)) }

// Use makes the program the one that uniforms are set for, and that Dispatch runs.
func (p Program) Use() { gl.UseProgram(uint32(p)) }

// WarmUp calls a function that dispatches some programs on the engine's own textures, with nothing to do. It does so only on
// llvmpipe, which finishes compiling then, and again for textures of another size. That is no part of stepping. Zink over
// llvmpipe is left out, since in Mesa 22.3 it can skip the work of the dispatch that follows an empty one.
func (o *Objects) WarmUp(dispatch func()) error {
	if !strings.HasPrefix(o.Device.Name, "llvmpipe") || o.IsMiniature {
		return nil
	}
	return o.Device.Do(func() error {
		dispatch()
		return nil
	})
}

// Bit returns 1 for true and 0 for false, which is how shaders take them. It needs no context.
func Bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
