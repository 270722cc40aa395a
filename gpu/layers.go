//go:build cgo

package gpu

import (
	"fmt"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// layers are arrays of words of one length, in an array texture, 2^shift to a row.
type layers struct {
	id                 uint32
	width, rows, count int
}

// rowShift returns the shift for the longest of some arrays: rows of 4096 words, or longer if they must be.
func rowShift(longest int) (int, error) {
	for shift := 12; 1<<shift <= planes.MaxTextureSide; shift++ {
		if longest <= planes.MaxTextureSide<<shift {
			return shift, nil
		}
	}
	return 0, fmt.Errorf("the graph needs %d words in one texture, past the limit of %d; use the cpu back end", longest, planes.MaxTextureSide*planes.MaxTextureSide)
}

func (o *objects) newLayers(words, count, shift int) (layers, error) {
	l := layers{width: min(words, 1<<shift), rows: (words-1)>>shift + 1, count: count}
	if o.device.Software {
		if err := memory.Check(4 * l.size() * count); err != nil {
			return l, err
		}
	}
	l.id = o.newArray(gl.R32UI, l.width, l.rows, count)
	return l, glError()
}

// size is the words of a layer, with those that fill its last row.
func (l layers) size() int { return l.width * l.rows }

func (l layers) bindImage(unit uint32) {
	gl.BindImageTexture(unit, l.id, 0, true, 0, gl.READ_WRITE, gl.R32UI)
}

// write sets words from an index on: whole rows, or a part of one.
func (l layers) write(layer, index int, words []uint32) {
	gl.MemoryBarrier(gl.TEXTURE_UPDATE_BARRIER_BIT)
	gl.BindTexture(gl.TEXTURE_2D_ARRAY, l.id)
	gl.TexSubImage3D(gl.TEXTURE_2D_ARRAY, 0, int32(index%l.width), int32(index/l.width), int32(layer),
		int32(min(len(words), l.width)), int32((len(words)+l.width-1)/l.width), 1, gl.RED_INTEGER, gl.UNSIGNED_INT, unsafe.Pointer(&words[0]))
}

func (l layers) read(layer int, words []uint32) {
	gl.MemoryBarrier(gl.FRAMEBUFFER_BARRIER_BIT)
	defer bindReader()()
	gl.FramebufferTextureLayer(gl.READ_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, l.id, 0, int32(layer))
	gl.ReadPixels(0, 0, int32(l.width), int32(l.rows), gl.RED_INTEGER, gl.UNSIGNED_INT, unsafe.Pointer(&words[:l.size()][0]))
}

// bindReader binds a framebuffer, through which alone OpenGL 4.3 can read part of a texture. It returns
// what frees it.
func bindReader() (free func()) {
	var framebuffer uint32
	gl.GenFramebuffers(1, &framebuffer)
	gl.BindFramebuffer(gl.READ_FRAMEBUFFER, framebuffer)
	return func() { gl.DeleteFramebuffers(1, &framebuffer) }
}
