//go:build cgo && !egl

package window

import (
	"unsafe"

	"github.com/go-gl/gl/v3.3-core/gl"

	"github.com/epigpu/epigpu/internal/ui/live"
	"github.com/epigpu/epigpu/internal/ui/scene"
)

// paintCells draws the i-th picture of a frame through shaders/cells.frag or shares.frag. A picture that comes as a
// grid is copied to textures first, if the frame is fresh.
func (p *painter) paintCells(i int, picture live.Picture, corner scene.Point, zoom float64, fresh bool) {
	gl.ActiveTexture(gl.TEXTURE1)
	gl.BindTexture(gl.TEXTURE_2D, p.colors)
	gl.TexImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, int32(len(picture.Colors)), 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, unsafe.Pointer(&picture.Colors[0]))
	gl.ActiveTexture(gl.TEXTURE0)
	layout := picture.Layout
	shader := p.cells
	if picture.Shares {
		shader = p.shares
	}
	gl.UseProgram(uint32(shader))
	gl.Uniform1i(shader.uniform("colors"), 1)
	gl.Uniform2i(shader.uniform("size"), int32(layout.Width), int32(layout.Height))
	gl.Uniform1i(shader.uniform("compartments"), int32(len(picture.Colors)))
	gl.Uniform1i(shader.uniform("depth"), int32(layout.Depth))
	p.setTransform(shader, corner, zoom)
	for slab := range layout.Slabs {
		// A texture is bound for each frame, since that is what makes another context's writes visible.
		switch {
		case picture.Shares:
			gl.BindTexture(gl.TEXTURE_2D_ARRAY, picture.Textures[slab])
		case picture.Grid == nil:
			gl.BindTexture(gl.TEXTURE_2D, picture.Textures[slab])
		default:
			p.bindUpload(i, slab)
			if fresh {
				p.upload(picture, slab)
			}
		}
		gl.Uniform3i(shader.uniform("slab"), int32(layout.Top(slab)), int32(layout.Top(slab+1)), int32(layout.Margin))
		gl.DrawArrays(gl.TRIANGLES, 0, 3)
	}
}

// setTransform tells a shader where the lattice is. A float cannot tell apart the pixels of a large lattice seen
// from close by, so the shader is given a cell near the window's corner, and counts from there.
func (p *painter) setTransform(shader program, corner scene.Point, zoom float64) {
	x := int32(max(-corner.X/zoom, 0))
	y := int32(max(-corner.Y/zoom, 0))
	gl.Uniform2i(shader.uniform("origin"), x, y)
	fromLeft := corner.X + float64(x)*zoom
	fromBottom := float64(p.pictureSize.Y) - corner.Y - float64(y)*zoom
	gl.Uniform2f(shader.uniform("corner"), float32(fromLeft), float32(fromBottom))
	gl.Uniform1f(shader.uniform("cellsPerPixel"), float32(1/zoom))
}

// bindUpload binds the window's own texture for a slab of a picture.
func (p *painter) bindUpload(picture, slab int) {
	key := slabKey{picture: picture, slab: slab}
	if p.uploads[key] == 0 {
		p.uploads[key] = newTexture()
	}
	gl.BindTexture(gl.TEXTURE_2D, p.uploads[key])
}

// upload copies a slab of a grid of a CPU back end to the bound texture, laid out as the gpu back end would have it.
func (p *painter) upload(picture live.Picture, slab int) {
	layout := picture.Layout
	internalFormat, format := textureFormat(layout.Channels)
	gl.TexImage2D(gl.TEXTURE_2D, 0, internalFormat, int32(layout.Columns()), int32(layout.Rows()), 0, format, gl.UNSIGNED_INT, nil)
	for _, patch := range layout.Patches(layout.Top(slab), layout.Top(slab+1)) {
		p.texels = layout.Buffer(p.texels, patch)
		layout.Encode(patch, picture.Grid, 0, p.texels)
		gl.TexSubImage2D(gl.TEXTURE_2D, 0, 0, patch.Y, patch.Width, patch.Height, format, gl.UNSIGNED_INT, unsafe.Pointer(&p.texels[0]))
	}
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
