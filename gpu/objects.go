//go:build cgo

package gpu

import (
	"slices"

	"github.com/go-gl/gl/v4.3-core/gl"
)

// objects are the buffers and textures of an engine. Its Close frees them.
type objects struct {
	*backend
	buffers  []buffer
	textures []uint32
}

func (o *objects) buffer(words int) buffer {
	o.buffers = append(o.buffers, newBuffer(words))
	return o.buffers[len(o.buffers)-1]
}

func (o *objects) bufferOf(words []uint32) buffer {
	b := o.buffer(len(words))
	b.write(words)
	return b
}

func (o *objects) newTexture(format uint32, width, height int) uint32 {
	id := o.bindNew(gl.TEXTURE_2D)
	gl.TexStorage2D(gl.TEXTURE_2D, 1, format, int32(width), int32(height))
	return id
}

func (o *objects) newArray(format uint32, width, height, layers int) uint32 {
	id := o.bindNew(gl.TEXTURE_2D_ARRAY)
	gl.TexStorage3D(gl.TEXTURE_2D_ARRAY, 1, format, int32(width), int32(height), int32(layers))
	return id
}

func (o *objects) bindNew(target uint32) (id uint32) {
	gl.GenTextures(1, &id)
	gl.BindTexture(target, id)
	// With the default filters an integer texture is incomplete, and reads as 0.
	gl.TexParameteri(target, gl.TEXTURE_MIN_FILTER, gl.NEAREST)
	gl.TexParameteri(target, gl.TEXTURE_MAG_FILTER, gl.NEAREST)
	o.textures = append(o.textures, id)
	return id
}

func (o *objects) freeTexture(id uint32) {
	gl.DeleteTextures(1, &id)
	o.textures = slices.DeleteFunc(o.textures, func(other uint32) bool { return other == id })
}

func (o *objects) Close() {
	o.release(func() {
		for _, b := range o.buffers {
			b.free()
		}
		for _, id := range o.textures {
			gl.DeleteTextures(1, &id)
		}
	})
	o.buffers, o.textures = nil, nil
}

// bindAll binds storage blocks, from binding 0 on.
func bindAll(buffers ...buffer) {
	for binding, b := range buffers {
		b.bindStorage(uint32(binding))
	}
}
