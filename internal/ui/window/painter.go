//go:build cgo && !egl

package window

import (
	"fmt"
	"image"
	"unsafe"

	"github.com/go-gl/gl/v3.3-core/gl"
	"github.com/go-gl/glfw/v3.3/glfw"

	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/ui/live"
	"github.com/epigpu/epigpu/internal/ui/scene"
)

// A painter holds the window's OpenGL objects, which are released with its context.
type painter struct {
	cells, shares, overlay program
	// picture is the texture of what the scene has drawn, and colors is that of a lattice's palette.
	picture, colors uint32
	pictureSize     image.Point
	// uploads has a texture for each slab of each picture that comes as a grid, and texels is room for filling them.
	uploads map[slabKey]uint32
	texels  []uint32
}

type slabKey struct{ picture, slab int }

// A program is a linked pair of shaders.
type program uint32

func (p program) uniform(name string) int32 {
	return gl.GetUniformLocation(uint32(p), gl.Str(name+"\x00"))
}

func newPainter() (p *painter, err error) {
	if err := gl.InitWithProcAddrFunc(glfw.GetProcAddress); err != nil {
		return nil, fmt.Errorf("the display's driver has no OpenGL 3.3: it lacks %w", err)
	}
	var vertices uint32
	gl.GenVertexArrays(1, &vertices)
	gl.BindVertexArray(vertices)
	gl.Enable(gl.SCISSOR_TEST)
	p = &painter{picture: newTexture(), colors: newTexture(), uploads: map[slabKey]uint32{}}
	if p.cells, err = link("cells.frag"); err != nil {
		return nil, err
	}
	if p.shares, err = link("shares.frag"); err != nil {
		return nil, err
	}
	p.overlay, err = link("overlay.frag")
	return p, err
}

// link builds the program of a fragment shader. Its vertex shader makes one triangle that covers the window.
func link(fragment string) (program, error) {
	id := gl.CreateProgram()
	for kind, file := range map[uint32]string{gl.VERTEX_SHADER: "quad.vert", gl.FRAGMENT_SHADER: fragment} {
		source, err := glsl.Source(file, nil)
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

// clip limits drawing to a rectangle, whose rows count from the top. OpenGL's count from the bottom.
func (p *painter) clip(r image.Rectangle) {
	gl.Scissor(int32(r.Min.X), int32(p.pictureSize.Y-r.Max.Y), int32(r.Dx()), int32(r.Dy()))
}

// paint draws a frame whose scene has been drawn. It returns when the device is done with the frame's
// textures, so that the back end may then write to them.
func (p *painter) paint(s *scene.Scene, f *live.Frame, fresh bool) {
	gl.BindTexture(gl.TEXTURE_2D, p.picture)
	if size := s.Picture.Rect.Size(); size != p.pictureSize {
		p.pictureSize = size
		gl.TexImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, int32(size.X), int32(size.Y), 0, gl.RGBA, gl.UNSIGNED_BYTE, nil)
		gl.Viewport(0, 0, int32(size.X), int32(size.Y))
	}
	p.clip(s.Picture.Rect)
	gl.ClearColor(float32(scene.Backdrop.R)/255, float32(scene.Backdrop.G)/255, float32(scene.Backdrop.B)/255, 1)
	gl.Clear(gl.COLOR_BUFFER_BIT)
	for i, picture := range f.Pictures {
		corner, zoom := s.Transform(s.Panes[i])
		if s.DrawnByGPU(picture) {
			p.clip(s.Panes[i])
			p.paintCells(i, picture, corner, zoom, fresh)
		}
	}
	p.paintOverlays(s)
	waitForDevice()
}

// paintOverlays copies the parts that the scene has drawn on the CPU to the window.
func (p *painter) paintOverlays(s *scene.Scene) {
	gl.UseProgram(uint32(p.overlay))
	gl.BindTexture(gl.TEXTURE_2D, p.picture)
	gl.PixelStorei(gl.UNPACK_ROW_LENGTH, int32(p.pictureSize.X))
	for _, r := range s.Overlays {
		r = r.Intersect(s.Picture.Rect)
		if r.Empty() {
			continue
		}
		firstPixel := unsafe.Pointer(&s.Picture.Pix[s.Picture.PixOffset(r.Min.X, r.Min.Y)])
		gl.TexSubImage2D(gl.TEXTURE_2D, 0, int32(r.Min.X), int32(r.Min.Y), int32(r.Dx()), int32(r.Dy()), gl.RGBA, gl.UNSIGNED_BYTE, firstPixel)
		p.clip(r)
		gl.DrawArrays(gl.TRIANGLES, 0, 3)
	}
	gl.PixelStorei(gl.UNPACK_ROW_LENGTH, 0)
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
