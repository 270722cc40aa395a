//go:build cgo

package device

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// A Program is a compiled kernel.
type Program uint32

// Compile returns a kernel of package shaders, specialized by some macros. The device keeps it until it closes.
func (d *Device) Compile(file string, defines glsl.Defines) (Program, error) {
	source, err := glsl.Source(file, defines)
	if err != nil {
		return 0, err
	}
	if known, compiled := d.programs[source]; compiled {
		return known, nil
	}
	sources, free := gl.Strs(source + "\x00")
	defer free()
	id := gl.CreateShaderProgramv(gl.COMPUTE_SHADER, 1, sources)
	var linked int32
	gl.GetProgramiv(id, gl.LINK_STATUS, &linked)
	if linked == gl.FALSE {
		log := infoLog(id)
		gl.DeleteProgram(id)
		return 0, fmt.Errorf("%s cannot compile %s (%s); use the cpu back end", d.Name, file, log)
	}
	d.programs[source] = Program(id)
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

// seedLocation is the uniform at which every kernel that draws random numbers has its seed.
const seedLocation = 4

// SetSeed gives the program in use the key of its generator.
func SetSeed(stream random.Stream) {
	gl.Uniform2ui(seedLocation, uint32(stream.Seed), uint32(stream.Seed>>32))
}

// SetProbability sets a uniform of the program in use, in the form of shaders/probability.glsl: high word first.
func SetProbability(location int32, p fixed.Probability) {
	gl.Uniform2ui(location, uint32(p>>32), uint32(p))
}

// Bit returns 1 for true and 0 for false, which is how shaders take them. It needs no context.
func Bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
