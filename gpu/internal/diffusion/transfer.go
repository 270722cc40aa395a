//go:build cgo

package diffusion

import (
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A band is some rows of one layer of a field. They start at the row top of the field, and at the row y of a texture.
type band struct {
	layer, top, rows, y int
	texture             uint32
}

// transfer cuts each layer of a field, whose first row is the row y of the lattice, into bands. It calls move for each, with
// room for it in k.texels.
func (k *kernel) transfer(y int, f *field.Field, move func(band)) error {
	const texelsPerBand = 1 << 16
	return k.Device.Do(func() error {
		gl.MemoryBarrier(gl.TEXTURE_UPDATE_BARRIER_BIT | gl.FRAMEBUFFER_BARRIER_BIT)
		freeFramebuffer := device.BindReadFramebuffer()
		defer freeFramebuffer()
		for i, slab := range k.slabs {
			first, end := max(y, k.layout.Top(i)), min(y+f.Height, k.layout.Top(i+1))
			for from, to := range device.Bands(first, max(first, end), texelsPerBand/f.Width) {
				for layer := range k.layers {
					k.texels = append(k.texels[:0], make([]float32, channels*(to-from)*f.Width)...)
					move(band{layer: layer, top: from - y, rows: to - from, y: from - k.layout.Top(i) + k.layout.Margin, texture: slab.Current()})
				}
			}
		}
		return nil
	})
}

// Write implements diffusion.Kernel.
func (k *kernel) Write(y int, f *field.Field) error {
	k.people = 0
	return k.transfer(y, f, func(b band) {
		f.Encode(b.layer, b.top, k.texels)
		gl.BindTexture(gl.TEXTURE_2D_ARRAY, b.texture)
		gl.TexSubImage3D(gl.TEXTURE_2D_ARRAY, 0, 0, int32(b.y), int32(b.layer), int32(f.Width), int32(b.rows), 1,
			gl.RGBA, gl.FLOAT, unsafe.Pointer(&k.texels[0]))
	})
}

// Read implements diffusion.Kernel. A whole field, which may go into a digest or a checkpoint, must come to the last sums.
func (k *kernel) Read(y int, into *field.Field) error {
	err := k.transfer(y, into, func(b band) {
		gl.FramebufferTextureLayer(gl.READ_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, b.texture, 0, int32(b.layer))
		gl.ReadPixels(0, int32(b.y), int32(into.Width), int32(b.rows), gl.RGBA, gl.FLOAT, unsafe.Pointer(&k.texels[0]))
		into.Decode(b.layer, b.top, k.texels)
	})
	if err != nil || into.Height < k.layout.Height || k.people == 0 {
		return err
	}
	if !scalar.EqualWithinRel(floats.Sum(into.Totals()), k.people, field.Tolerance) {
		return k.Device.Fail(errMiscounted)
	}
	return nil
}

// Textures implements engine.TextureSource. Each texture is an array, with four compartments to a layer.
func (k *kernel) Textures() ([]uint32, planes.Texture, error) {
	textures, err := k.Device.Show(k.slabs...)
	return textures, k.layout, err
}
