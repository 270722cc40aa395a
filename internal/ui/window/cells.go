//go:build cgo && !egl

package window

import (
	"image"
	"unsafe"

	"github.com/go-gl/gl/v3.3-core/gl"

	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/ui/live"
	"github.com/epigpu/epigpu/internal/ui/scene"
)

// A cellPane is what the window keeps of one picture of a lattice.
type cellPane struct {
	// kept says what the picture's pane of the painter's kept layer shows.
	kept scene.Kept
	// A picture that comes as a grid has a texture here for each slab, with the cells of the version uploaded.
	textures []uint32
	layout   planes.Texture
	uploaded live.Version
	// drawn takes the place of all those for a grid that is drawn on the CPU.
	drawn scene.CellLayer
}

// paintCells draws the i-th picture of a frame. In the kept layer it draws only the pixels whose cells have changed since
// the last frame that was drawn, and then it copies the pane from there to the window.
func (p *painter) paintCells(i int, picture live.Picture, view scene.View) error {
	if p.panes[i] == nil {
		p.panes[i] = &cellPane{}
	}
	pane := p.panes[i]
	defer p.kept.copyToWindow(view.Pane)
	if picture.Grid != nil && p.drawsGridsOnCPU {
		for _, pixels := range pane.drawn.Update(picture, view) {
			p.kept.upload(pane.drawn.Pixels, pixels)
		}
		return nil
	}

	shader, err := p.shaderFor(picture)
	if err != nil {
		return err
	}
	if picture.Grid != nil {
		p.upload(pane, picture)
		picture.Textures = pane.textures
	}
	p.kept.bindForDrawing()
	stale, whole := pane.kept.Update(picture, view)
	if whole {
		clearToBackdrop(view.Pane)
	}
	p.shade(shader, picture, view, stale)
	return nil
}

// shaderFor returns shaders/shares.frag, or cells.frag for the picture's number of planes.
func (p *painter) shaderFor(picture live.Picture) (_ program, err error) {
	if picture.Shares {
		return p.shares, nil
	}
	depth := picture.Layout.Depth
	if p.cells[depth] == 0 {
		p.cells[depth], err = link("cells.frag", glsl.Defines{}.Int("DEPTH", depth))
	}
	return p.cells[depth], err
}

// shade runs a shader over some rectangles of pixels.
func (p *painter) shade(shader program, picture live.Picture, view scene.View, pixels []image.Rectangle) {
	gl.ActiveTexture(gl.TEXTURE1)
	gl.BindTexture(gl.TEXTURE_2D, p.colors)
	gl.TexImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, int32(len(picture.Colors)), 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, unsafe.Pointer(&picture.Colors[0]))
	gl.ActiveTexture(gl.TEXTURE0)
	layout := picture.Layout
	gl.UseProgram(uint32(shader))
	gl.Uniform1i(shader.uniform("colors"), 1)
	gl.Uniform2i(shader.uniform("size"), int32(layout.Width), int32(layout.Height))
	gl.Uniform1i(shader.uniform("compartments"), int32(len(picture.Colors)))
	gl.Uniform1ui(shader.uniform("quiet"), uint32(picture.Quiet))
	setTransform(shader, view.Corner, view.Zoom)
	target := uint32(gl.TEXTURE_2D)
	if picture.Shares {
		target = gl.TEXTURE_2D_ARRAY
	}
	for slab, texture := range picture.Textures {
		// A texture is bound for each frame, since that is what makes another context's writes visible.
		gl.BindTexture(target, texture)
		top, bottom := layout.Top(slab), layout.Top(slab+1)
		gl.Uniform3i(shader.uniform("slab"), int32(top), int32(bottom), int32(layout.Margin))
		ofSlab := view.PixelsOf(image.Rect(0, top, layout.Width, bottom))
		p.kept.drawRectangles(pixels, ofSlab)
	}
}

// setTransform tells a shader where the lattice is. A float cannot tell apart the pixels of a large lattice seen
// from close by, so the shader is given a cell near the window's corner, and counts from there.
func setTransform(shader program, corner scene.Point, zoom float64) {
	x := int32(max(-corner.X/zoom, 0))
	y := int32(max(-corner.Y/zoom, 0))
	gl.Uniform2i(shader.uniform("origin"), x, y)
	fromLeft := corner.X + float64(x)*zoom
	fromTop := corner.Y + float64(y)*zoom
	gl.Uniform2f(shader.uniform("corner"), float32(fromLeft), float32(fromTop))
	gl.Uniform1f(shader.uniform("cellsPerPixel"), float32(1/zoom))
}

// upload copies the changed cells of a grid to the pane's textures, laid out as the gpu back end would have them.
func (p *painter) upload(pane *cellPane, picture live.Picture) {
	layout := picture.Layout
	internalFormat, format := textureFormat(layout.Channels)
	// A picture with another layout is of another run, and so all its cells have changed.
	if layout != pane.layout {
		for _, texture := range pane.textures {
			gl.DeleteTextures(1, &texture)
		}
		pane.textures = nil
		for range layout.Slabs {
			pane.textures = append(pane.textures, newTexture())
			gl.TexImage2D(gl.TEXTURE_2D, 0, internalFormat, int32(layout.Columns()), int32(layout.Rows()), 0, format, gl.UNSIGNED_INT, nil)
		}
		pane.layout = layout
	}
	for _, patch := range layout.PatchesOfRegion(picture.ChangedSince(pane.uploaded)) {
		p.texels = layout.Buffer(p.texels, patch)
		layout.Encode(patch, picture.Grid, 0, p.texels)
		gl.BindTexture(gl.TEXTURE_2D, pane.textures[patch.Slab])
		gl.TexSubImage2D(gl.TEXTURE_2D, 0, patch.X, patch.Y, patch.Width, patch.Height, format, gl.UNSIGNED_INT, unsafe.Pointer(&p.texels[0]))
	}
	pane.uploaded = picture.Version
}

// textureFormat returns OpenGL's names for texels of 1, 2 or 4 unsigned words.
func textureFormat(channels int) (internalFormat int32, format uint32) {
	switch channels {
	case 1:
		return gl.R32UI, gl.RED_INTEGER
	case 2:
		return gl.RG32UI, gl.RG_INTEGER
	default:
		return gl.RGBA32UI, gl.RGBA_INTEGER
	}
}
