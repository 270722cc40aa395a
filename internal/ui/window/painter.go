//go:build cgo && !egl

package window

import (
	"fmt"
	"image"
	"unsafe"

	"github.com/go-gl/gl/v3.3-core/gl"
	"github.com/go-gl/glfw/v3.3/glfw"

	"github.com/epigpu/epigpu/internal/gl/glcontext"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/ui/live"
	"github.com/epigpu/epigpu/internal/ui/scene"
)

// A painter holds the window's OpenGL objects, which are released with its context.
type painter struct {
	shares program
	// cells has a program for each number of bit planes that has been drawn.
	cells map[int]program
	// colors is the texture of a lattice's palette.
	colors uint32
	// overlays has what the scene has drawn on the CPU, and kept has the lattices as they were last drawn.
	overlays, kept *layer
	// panes has one for each picture of a frame that is a lattice.
	panes map[int]*cellPane
	// texels is room for those of an upload.
	texels []uint32
	// drawsGridsOnCPU is set for a software driver, which uploads and shades a grid more slowly than a scene draws it.
	drawsGridsOnCPU bool
}

// A program is a linked pair of shaders.
type program uint32

func (p program) uniform(name string) int32 {
	return gl.GetUniformLocation(uint32(p), gl.Str(name+"\x00"))
}

func newPainter() (p *painter, err error) {
	if err := gl.InitWithProcAddrFunc(glfw.GetProcAddress); err != nil {
		return nil, fmt.Errorf("the display's driver has no OpenGL 3.3: it lacks %w", err)
	}
	bindCorners()
	p = &painter{
		cells:    map[int]program{},
		colors:   newTexture(),
		overlays: newLayer(),
		kept:     newLayer(),
		panes:    map[int]*cellPane{},
	}
	p.drawsGridsOnCPU = glcontext.IsSoftware(gl.GoStr(gl.GetString(gl.RENDERER)))
	p.shares, err = link("shares.frag", nil)
	return p, err
}

// bindCorners makes the buffer from which shaders/quad.vert takes its corners, and leaves it bound.
func bindCorners() {
	const cornerLocation = 0
	var vertices, buffer uint32
	gl.GenVertexArrays(1, &vertices)
	gl.BindVertexArray(vertices)
	gl.GenBuffers(1, &buffer)
	gl.BindBuffer(gl.ARRAY_BUFFER, buffer)
	gl.VertexAttribPointerWithOffset(cornerLocation, 2, gl.FLOAT, false, 0, 0)
	gl.EnableVertexAttribArray(cornerLocation)
}

// link builds the program of a fragment shader, for layer.drawRectangles.
func link(fragment string, defines glsl.Defines) (program, error) {
	id := gl.CreateProgram()
	for kind, file := range map[uint32]string{gl.VERTEX_SHADER: "quad.vert", gl.FRAGMENT_SHADER: fragment} {
		source, err := glsl.Source(file, defines)
		if err != nil {
			return 0, err
		}
		shader := gl.CreateShader(kind)
		sources, free := gl.Strs(source + "\x00")
		gl.ShaderSource(shader, 1, sources, nil)
		free()
		gl.CompileShader(shader)
		gl.AttachShader(id, shader)
	}
	gl.LinkProgram(id)
	var linked int32
	gl.GetProgramiv(id, gl.LINK_STATUS, &linked)
	if linked == gl.FALSE {
		var log [1024]byte
		gl.GetProgramInfoLog(id, int32(len(log)), nil, &log[0])
		return 0, fmt.Errorf("the display's driver cannot compile %s: %s", fragment, gl.GoStr(&log[0]))
	}
	return program(id), nil
}

func newTexture() (id uint32) {
	gl.GenTextures(1, &id)
	gl.BindTexture(gl.TEXTURE_2D, id)
	gl.TexParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST)
	gl.TexParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST)
	return id
}

// resize gives the layers the size of the window, and so loses what was kept.
func (p *painter) resize(size image.Point) {
	p.overlays.resize(size, gl.RGBA)
	// A window usually has its channels in this order, and a software driver then copies the pixels without shading.
	p.kept.resize(size, gl.BGRA)
	for _, pane := range p.panes {
		pane.kept = scene.Kept{}
		pane.drawn = scene.CellLayer{}
	}
}

// paint draws the pictures of a frame whose scene has been drawn. It returns when the device is done with the frame's
// textures, so that the back end may then write to them.
func (p *painter) paint(s *scene.Scene, pictures []live.Picture) error {
	defer waitForDevice()
	if size := s.Picture.Rect.Size(); size != p.kept.size {
		p.resize(size)
	}
	clearToBackdrop(s.Picture.Rect)
	for i, picture := range pictures {
		if !s.DrawnByGPU(picture) {
			continue
		}
		if err := p.paintCells(i, picture, s.ViewIn(s.Panes[i])); err != nil {
			return err
		}
	}
	for _, r := range s.Overlays {
		p.overlay(s, r)
	}
	return nil
}

// overlay puts a rectangle of what the scene has drawn in the window.
func (p *painter) overlay(s *scene.Scene, r image.Rectangle) {
	r = r.Intersect(s.Picture.Rect)
	p.overlays.upload(s.Picture, r)
	p.overlays.copyToWindow(r)
}

// waitForDevice returns when all commands so far have been carried out.
func waitForDevice() {
	fence := gl.FenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0)
	for gl.ClientWaitSync(fence, gl.SYNC_FLUSH_COMMANDS_BIT, 1e9) == gl.TIMEOUT_EXPIRED {
		continue
	}
	gl.DeleteSync(fence)
}

// readPixels returns what has been drawn, turned so that its first row is the top one.
func readPixels(area image.Rectangle) *image.RGBA {
	flipped, picture := image.NewRGBA(area), image.NewRGBA(area)
	gl.ReadPixels(0, 0, int32(area.Dx()), int32(area.Dy()), gl.RGBA, gl.UNSIGNED_BYTE, unsafe.Pointer(&flipped.Pix[0]))
	for y := range area.Dy() {
		from := (area.Dy() - 1 - y) * flipped.Stride
		copy(picture.Pix[y*picture.Stride:], flipped.Pix[from:from+flipped.Stride])
	}
	return picture
}
