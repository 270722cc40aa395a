//go:build cgo

package network

import (
	"fmt"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A layeredArray is several arrays of words, of one length. They lie one after another in a buffer, or else in the layers of
// an array texture, where each is folded into rows of 2^shift words. Unlike a storage block, which a driver may limit to
// 16 MiB, a layer can hold 1 GiB.
type layeredArray struct {
	objects            *device.Objects
	buffer             device.Buffer
	texture            uint32
	width, rows, count int
}

// rowShift returns the shift for the longest of some arrays. Rows have 4096 words, or more if they must.
func rowShift(longest int) (int, error) {
	const side = planes.MaxTextureSide
	for shift := 12; 1<<shift <= side; shift++ {
		if longest <= side<<shift {
			return shift, nil
		}
	}
	return 0, fmt.Errorf("the graph needs %d words in one texture, past the limit of %d", longest, side*side)
}

// newLayeredArray makes count layers of so many words each.
func newLayeredArray(objects *device.Objects, words, count, shift int, inBlock bool) layeredArray {
	if inBlock {
		return layeredArray{objects: objects, buffer: objects.NewBuffer(words * count), width: words, rows: 1, count: count}
	}
	a := layeredArray{width: min(words, 1<<shift), rows: (words-1)>>shift + 1, count: count}
	a.texture = objects.NewArrayTexture(gl.R32UI, a.width, a.rows, count)
	return a
}

// layerWords returns the size of a layer, with the words that fill its last row.
func (a layeredArray) layerWords() int { return a.width * a.rows }

func (a layeredArray) bindImage(unit uint32) {
	gl.BindImageTexture(unit, a.texture, 0, true, 0, gl.READ_WRITE, gl.R32UI)
}

// write sets the words of a layer from an index on. They must be whole rows, or a part of one.
func (a layeredArray) write(layer, index int, words []uint32) {
	if a.buffer != 0 {
		a.buffer.WriteAt(layer*a.width+index, words)
		return
	}
	x := index % a.width
	y := index / a.width
	width := min(len(words), a.width)
	rows := (len(words) + a.width - 1) / a.width
	gl.MemoryBarrier(gl.TEXTURE_UPDATE_BARRIER_BIT)
	gl.BindTexture(gl.TEXTURE_2D_ARRAY, a.texture)
	gl.TexSubImage3D(gl.TEXTURE_2D_ARRAY, 0, int32(x), int32(y), int32(layer), int32(width), int32(rows), 1,
		gl.RED_INTEGER, gl.UNSIGNED_INT, unsafe.Pointer(&words[0]))
}

// clearFrom sets the layers from one on to 0. It may use some room, which must hold a layer.
func (a layeredArray) clearFrom(first int, room []uint32) {
	if a.buffer != 0 {
		a.buffer.Clear(first*a.width, (a.count-first)*a.width)
		return
	}
	// OpenGL 4.3 cannot clear a texture, so one layer of zeros is uploaded, and the device copies that to the others.
	zeros := room[:a.layerWords()]
	clear(zeros)
	a.write(first, 0, zeros)
	device.AwaitKernels()
	for layer := first + 1; layer < a.count; layer++ {
		gl.CopyImageSubData(
			a.texture, gl.TEXTURE_2D_ARRAY, 0, 0, 0, int32(first),
			a.texture, gl.TEXTURE_2D_ARRAY, 0, 0, 0, int32(layer),
			int32(a.width), int32(a.rows), 1)
	}
}

// read copies a whole layer to the start of a slice.
func (a layeredArray) read(layer int, into []uint32) {
	into = into[:a.layerWords()] // This panics if OpenGL would write past the end.
	if a.buffer != 0 {
		copy(into, a.objects.Read(a.buffer, layer*a.width, a.width))
		return
	}
	gl.MemoryBarrier(gl.FRAMEBUFFER_BARRIER_BIT)
	freeFramebuffer := device.BindReadFramebuffer()
	defer freeFramebuffer()
	gl.FramebufferTextureLayer(gl.READ_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, a.texture, 0, int32(layer))
	gl.ReadPixels(0, 0, int32(a.width), int32(a.rows), gl.RED_INTEGER, gl.UNSIGNED_INT, unsafe.Pointer(&into[0]))
}
