//go:build cgo

package diffusion

import (
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// transfer cuts each layer of a field into bands of rows, and calls move for each, with room for it in k.texels.
func (k *kernel) transfer(f *field.Field, move func(layer, top, rows int)) error {
	const texelsPerBand = 1 << 16
	bandRows := max(texelsPerBand/f.Width, 1)
	return k.Device.Do(func() error {
		gl.MemoryBarrier(gl.TEXTURE_UPDATE_BARRIER_BIT | gl.FRAMEBUFFER_BARRIER_BIT)
		gl.BindTexture(gl.TEXTURE_2D_ARRAY, k.state.Current())
		freeFramebuffer := device.BindReadFramebuffer()
		defer freeFramebuffer()
		for layer := range k.layers {
			for top := 0; top < f.Height; top += bandRows {
				rows := min(bandRows, f.Height-top)
				k.texels = append(k.texels[:0], make([]float32, channels*rows*f.Width)...)
				move(layer, top, rows)
			}
		}
		return nil
	})
}

// Write implements diffusion.Kernel.
func (k *kernel) Write(y int, f *field.Field) error {
	return k.transfer(f, func(layer, top, rows int) {
		f.Encode(layer, top, k.texels)
		gl.TexSubImage3D(gl.TEXTURE_2D_ARRAY, 0, 0, int32(y+top), int32(layer), int32(f.Width), int32(rows), 1,
			gl.RGBA, gl.FLOAT, unsafe.Pointer(&k.texels[0]))
	})
}

// Read implements diffusion.Kernel.
func (k *kernel) Read(y int, into *field.Field) error {
	return k.transfer(into, func(layer, top, rows int) {
		gl.FramebufferTextureLayer(gl.READ_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, k.state.Current(), 0, int32(layer))
		gl.ReadPixels(0, int32(y+top), int32(into.Width), int32(rows), gl.RGBA, gl.FLOAT, unsafe.Pointer(&k.texels[0]))
		into.Decode(layer, top, k.texels)
	})
}

// Textures implements engine.TextureSource. The texture is an array, with four compartments to a layer.
func (k *kernel) Textures() ([]uint32, planes.Texture, error) {
	textures, err := k.Device.Show(k.state)
	return textures, planes.Texture{Layout: k.plan.Cells.Layout, Slabs: 1}, err
}
