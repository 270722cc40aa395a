//go:build cgo && !egl

package window

import (
	"image"
	"unsafe"

	"github.com/go-gl/gl/v3.3-core/gl"

	"github.com/epigpu/epigpu/internal/ui/scene"
)

// A layer is a texture of the window's size, which keeps its pixels from frame to frame. Its first row is the top one,
// as in an image.RGBA, though the window's own rows count from the bottom.
type layer struct {
	texture, framebuffer uint32
	size                 image.Point
	// corners is room for the vertices of drawRectangles.
	corners []float32
}

func newLayer() *layer {
	l := &layer{texture: newTexture()}
	gl.GenFramebuffers(1, &l.framebuffer)
	return l
}

// resize loses the layer's pixels. The order of its channels, gl.RGBA or gl.BGRA, is only a hint to the driver.
func (l *layer) resize(size image.Point, channelOrder uint32) {
	l.size = size
	gl.BindTexture(gl.TEXTURE_2D, l.texture)
	gl.TexImage2D(gl.TEXTURE_2D, 0, gl.RGBA, int32(size.X), int32(size.Y), 0, channelOrder, gl.UNSIGNED_BYTE, nil)
	gl.BindFramebuffer(gl.FRAMEBUFFER, l.framebuffer)
	gl.FramebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, l.texture, 0)
	gl.BindFramebuffer(gl.FRAMEBUFFER, 0)
}

// upload copies a rectangle of a picture to the same pixels of the layer.
func (l *layer) upload(picture *image.RGBA, r image.Rectangle) {
	if r.Empty() {
		return
	}
	gl.BindTexture(gl.TEXTURE_2D, l.texture)
	gl.PixelStorei(gl.UNPACK_ROW_LENGTH, int32(picture.Rect.Dx()))
	firstPixel := unsafe.Pointer(&picture.Pix[picture.PixOffset(r.Min.X, r.Min.Y)])
	gl.TexSubImage2D(gl.TEXTURE_2D, 0, int32(r.Min.X), int32(r.Min.Y), int32(r.Dx()), int32(r.Dy()), gl.RGBA, gl.UNSIGNED_BYTE, firstPixel)
	gl.PixelStorei(gl.UNPACK_ROW_LENGTH, 0)
}

// bindForDrawing makes the layer the target of what is drawn, until copyToWindow.
func (l *layer) bindForDrawing() {
	gl.BindFramebuffer(gl.FRAMEBUFFER, l.framebuffer)
	gl.Viewport(0, 0, int32(l.size.X), int32(l.size.Y))
}

// drawRectangles runs the program in use over the parts of some rectangles that lie within an area, in one call.
func (l *layer) drawRectangles(rectangles []image.Rectangle, area image.Rectangle) {
	// In clip space, the layer goes from -1 to 1 each way.
	toClipSpace := func(pixels, size int) float32 { return 2*float32(pixels)/float32(size) - 1 }
	l.corners = l.corners[:0]
	for _, r := range rectangles {
		r = r.Intersect(area)
		if r.Empty() {
			continue
		}
		left, right := toClipSpace(r.Min.X, l.size.X), toClipSpace(r.Max.X, l.size.X)
		top, bottom := toClipSpace(r.Min.Y, l.size.Y), toClipSpace(r.Max.Y, l.size.Y)
		l.corners = append(l.corners, left, top, left, bottom, right, top)
		l.corners = append(l.corners, right, top, left, bottom, right, bottom)
	}
	if len(l.corners) == 0 {
		return
	}
	gl.BufferData(gl.ARRAY_BUFFER, 4*len(l.corners), unsafe.Pointer(&l.corners[0]), gl.STREAM_DRAW)
	gl.DrawArrays(gl.TRIANGLES, 0, int32(len(l.corners)/2))
}

// copyToWindow copies a rectangle of the layer to the window, which it leaves bound.
func (l *layer) copyToWindow(r image.Rectangle) {
	left, right := int32(r.Min.X), int32(r.Max.X)
	top, bottom := int32(r.Min.Y), int32(r.Max.Y)
	height := int32(l.size.Y)
	gl.BindFramebuffer(gl.READ_FRAMEBUFFER, l.framebuffer)
	gl.BindFramebuffer(gl.DRAW_FRAMEBUFFER, 0)
	gl.BlitFramebuffer(left, top, right, bottom, left, height-top, right, height-bottom, gl.COLOR_BUFFER_BIT, gl.NEAREST)
	gl.BindFramebuffer(gl.READ_FRAMEBUFFER, 0)
}

// clearToBackdrop gives a rectangle of the bound framebuffer the color of the backdrop.
func clearToBackdrop(r image.Rectangle) {
	gl.Enable(gl.SCISSOR_TEST)
	gl.Scissor(int32(r.Min.X), int32(r.Min.Y), int32(r.Dx()), int32(r.Dy()))
	gl.ClearColor(float32(scene.Backdrop.R)/255, float32(scene.Backdrop.G)/255, float32(scene.Backdrop.B)/255, 1)
	gl.Clear(gl.COLOR_BUFFER_BIT)
	gl.Disable(gl.SCISSOR_TEST)
}
