//go:build cgo && !egl

package window

import (
	"unsafe"

	"github.com/go-gl/gl/v3.3-core/gl"

	"github.com/epigpu/epigpu/internal/ui/live"
	"github.com/epigpu/epigpu/internal/ui/scene"
)

// paintCells draws the i-th picture of a frame through shaders/cells.frag or shares.frag.
func (p *painter) paintCells(i int, picture live.Picture, corner scene.Point, zoom float64, fresh bool) {
	gl.ActiveTexture(gl.TEXTURE1)
	gl.BindTexture(gl.TEXTURE_2D, p.colors)
	gl.TexImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, int32(len(picture.Colors)), 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, unsafe.Pointer(&picture.Colors[0]))
	gl.ActiveTexture(gl.TEXTURE0)
	layout, cells := picture.Layout, p.cells
	if picture.Shares {
		cells = p.shares
	}
	gl.UseProgram(uint32(cells))
	gl.Uniform1i(cells.at("colors"), 1)
	gl.Uniform2i(cells.at("size"), int32(layout.Width), int32(layout.Height))
	gl.Uniform1i(cells.at("compartments"), int32(len(picture.Colors)))
	gl.Uniform1i(cells.at("depth"), int32(layout.Depth))
	p.place(cells, corner, zoom)
	for slab := range layout.Slabs {
		switch { // binding is what makes another context's writes visible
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
		gl.Uniform3i(cells.at("slab"), int32(layout.Top(slab)), int32(layout.Top(slab+1)), int32(layout.Margin))
		gl.DrawArrays(gl.TRIANGLES, 0, 3)
	}
}

// place tells a shader where the lattice is. A float cannot tell apart the pixels of a large lattice seen
// from close by, so the shader is given a cell near the window's corner, and counts from there.
func (p *painter) place(shader program, corner scene.Point, zoom float64) {
	x := int32(max(-corner.X/zoom, 0))
	y := int32(max(-corner.Y/zoom, 0))
	gl.Uniform2i(shader.at("origin"), x, y)
	gl.Uniform2f(shader.at("corner"), float32(corner.X+float64(x)*zoom), float32(float64(p.pictureSize.Y)-corner.Y-float64(y)*zoom))
	gl.Uniform1f(shader.at("cellsPerPixel"), float32(1/zoom))
}

func (p *painter) bindUpload(picture, slab int) {
	key := [2]int{picture, slab}
	if p.uploads[key] == 0 {
		p.uploads[key] = newTexture()
	}
	gl.BindTexture(gl.TEXTURE_2D, p.uploads[key])
}

// upload copies a slab of a grid of a CPU back end to the bound texture, laid out as the gpu back end would have it.
func (p *painter) upload(picture live.Picture, slab int) {
	layout := picture.Layout
	format := map[int][2]uint32{1: {gl.R32UI, gl.RED_INTEGER}, 2: {gl.RG32UI, gl.RG_INTEGER}, 4: {gl.RGBA32UI, gl.RGBA_INTEGER}}[layout.Channels]
	gl.TexImage2D(gl.TEXTURE_2D, 0, int32(format[0]), int32(layout.Columns()), int32(layout.Rows()), 0, format[1], gl.UNSIGNED_INT, nil)
	for _, patch := range layout.Patches(layout.Top(slab), layout.Top(slab+1)) {
		p.texels = layout.Buffer(p.texels, patch.To-patch.From)
		layout.Encode(picture.Grid.Rows(patch.From, patch.To), p.texels)
		gl.TexSubImage2D(gl.TEXTURE_2D, 0, 0, patch.Y, patch.Width, patch.Height, format[1], gl.UNSIGNED_INT, unsafe.Pointer(&p.texels[0]))
	}
}
