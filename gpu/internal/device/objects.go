//go:build cgo

package device

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/base/memory"
)

// Objects are the buffers and textures of one engine. The engine embeds them, and so gets its Close method.
type Objects struct {
	Device *Device
	// IsMiniature marks the objects of an engine that is tested against a known answer: see Prove.
	IsMiniature bool

	buffers   []Buffer
	textures  []uint32
	readbacks []*Readback
	blocking  *Readback // This one serves Read.
	programs  []Program
	pace      pace
	// overLimit says what was refused for its size, if anything was.
	overLimit error
}

// NewObjects returns an empty set. It needs no context.
func (d *Device) NewObjects() *Objects { return &Objects{Device: d, pace: pace{perDispatch: SafeWork}} }

// Build makes an engine with a new set of objects, and frees those if that fails. It is called outside Do.
func Build[E any](d *Device, create func(*Objects) (E, error)) (E, error) {
	objects := d.NewObjects()
	built, err := create(objects)
	if err != nil {
		objects.Close()
	}
	return built, err
}

// Allocate is Device.Do for a call that makes objects. It also fails if one of them is past a limit of the device.
func (o *Objects) Allocate(call func() error) error {
	return o.Device.Do(func() error {
		err := call()
		return cmp.Or(o.overLimit, err)
	})
}

// NewBuffer makes a buffer of so many words, all 0. It must fit a storage block.
func (o *Objects) NewBuffer(words int) Buffer {
	if limit := o.Device.MaxStorageBlock; wordBytes*words > limit {
		o.overLimit = fmt.Errorf("a buffer of %s is past the limit of %s", memory.Format(wordBytes*words), memory.Format(limit))
		words = 0
	}
	b := newBuffer(words)
	o.buffers = append(o.buffers, b)
	return b
}

// NewBufferOf makes a buffer that holds some words.
func (o *Objects) NewBufferOf(words []uint32) Buffer {
	b := o.NewBuffer(len(words))
	b.Write(words)
	return b
}

// NewTexture makes a two-dimensional texture, and leaves it bound. Its texels are undefined.
func (o *Objects) NewTexture(format uint32, width, height int) uint32 {
	id := o.bindNewTexture(gl.TEXTURE_2D)
	gl.TexStorage2D(gl.TEXTURE_2D, 1, format, int32(width), int32(height))
	return id
}

// NewArrayTexture is NewTexture for a texture of several layers.
func (o *Objects) NewArrayTexture(format uint32, width, height, layers int) uint32 {
	id := o.bindNewTexture(gl.TEXTURE_2D_ARRAY)
	gl.TexStorage3D(gl.TEXTURE_2D_ARRAY, 1, format, int32(width), int32(height), int32(layers))
	return id
}

func (o *Objects) bindNewTexture(target uint32) uint32 {
	var id uint32
	gl.GenTextures(1, &id)
	gl.BindTexture(target, id)
	// With the default filters an integer texture is incomplete, and reads as 0.
	gl.TexParameteri(target, gl.TEXTURE_MIN_FILTER, gl.NEAREST)
	gl.TexParameteri(target, gl.TEXTURE_MAG_FILTER, gl.NEAREST)
	o.textures = append(o.textures, id)
	return id
}

func (o *Objects) freeTexture(id uint32) {
	gl.DeleteTextures(1, &id)
	o.textures = slices.DeleteFunc(o.textures, func(other uint32) bool { return other == id })
}

// Close frees all the objects.
func (o *Objects) Close() {
	o.Device.Release(func() {
		for _, b := range o.buffers {
			b.free()
		}
		for _, r := range o.readbacks {
			r.free()
		}
		for _, id := range o.textures {
			gl.DeleteTextures(1, &id)
		}
	})
	o.buffers = nil
	o.textures = nil
	o.readbacks = nil
	o.blocking = nil
}

// BindReadFramebuffer binds a new framebuffer, through which alone OpenGL 4.3 can read part of a texture. It returns
// the function that frees it.
func BindReadFramebuffer() (free func()) {
	var framebuffer uint32
	gl.GenFramebuffers(1, &framebuffer)
	gl.BindFramebuffer(gl.READ_FRAMEBUFFER, framebuffer)
	return func() { gl.DeleteFramebuffers(1, &framebuffer) }
}
