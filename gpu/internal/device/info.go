//go:build cgo

package device

import (
	"fmt"
	"strings"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/gl/glcontext"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// Info is what a driver says of itself. It converts to the public gpu.Device, which explains the fields.
type Info struct {
	Name, Vendor, Version, Via  string
	Software                    bool
	MaxTexture, MaxStorageBlock int
}

// describe asks the current context about itself.
func describe(via string) Info {
	text := func(which uint32) string { return gl.GoStr(gl.GetString(which)) }
	limit := func(which uint32) int {
		var value int64
		gl.GetInteger64v(which, &value)
		return int(value)
	}
	return Info{
		Name:            text(gl.RENDERER),
		Vendor:          text(gl.VENDOR),
		Version:         strings.Replace(text(gl.VERSION), " (Core Profile)", "", 1),
		Via:             via,
		Software:        glcontext.IsSoftware(text(gl.RENDERER)),
		MaxTexture:      limit(gl.MAX_TEXTURE_SIZE),
		MaxStorageBlock: limit(gl.MAX_SHADER_STORAGE_BLOCK_SIZE),
	}
}

// These queries, from extensions by NVIDIA and AMD, give the free memory in KiB.
const (
	freeMemoryNVIDIA = 0x9049
	freeMemoryAMD    = 0x87FC
)

// CheckMemory refuses a lattice whose textures, or whose copy on the host, are known not to fit. Where the driver
// does not say what is free, only the allocation can tell.
func (d *Device) CheckMemory(lattice planes.Layout, deviceBytes, hostBytes int) error {
	if d.Software {
		return memory.CheckLattice(deviceBytes+hostBytes, lattice.Width, lattice.Height)
	}
	for _, query := range []uint32{freeMemoryNVIDIA, freeMemoryAMD} {
		var answer [4]int32
		gl.GetIntegerv(query, &answer[0])
		supported := gl.GetError() == gl.NO_ERROR
		freeBytes := int(answer[0]) << 10
		if supported && freeBytes > 0 && deviceBytes > freeBytes {
			tooLarge := memory.TooLarge(deviceBytes, freeBytes, lattice.Width, lattice.Height)
			return fmt.Errorf("on the GPU, %w, or the cpu back end", tooLarge)
		}
	}
	return memory.CheckLattice(hostBytes, lattice.Width, lattice.Height)
}
