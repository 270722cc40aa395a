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

// freeMemory returns the bytes that are free in the GPU's own memory, and in the host's memory that its driver lets it
// use. Either is 0 if the driver does not say.
func freeMemory() (dedicated, shared int) {
	for _, query := range []uint32{freeMemoryAMD, freeMemoryNVIDIA} {
		var answer [4]int32
		gl.GetIntegerv(query, &answer[0])
		if gl.GetError() == gl.NO_ERROR && answer[0] > 0 {
			return int(answer[0]) << 10, int(answer[2]) << 10
		}
	}
	return 0, 0
}

// CheckMemory refuses work whose textures, or whose copy on the host, are known not to fit. For a lattice, the error
// names a size that would. Where the driver does not say what is free, only the allocation can tell.
func (d *Device) CheckMemory(lattice *planes.Layout, deviceBytes, hostBytes int) error {
	dedicated, shared := 0, 0
	if !d.Software {
		dedicated, shared = freeMemory()
	}
	free := dedicated
	if d.Software || d.kind == glcontext.Integrated {
		// What does not fit the memory that is set aside for an integrated GPU comes out of the host's.
		free += shared
		hostBytes += max(deviceBytes-dedicated, 0)
	}
	isTooLarge := free > 0 && deviceBytes > free
	switch {
	case isTooLarge && lattice != nil:
		return memory.TooLarge(deviceBytes, free, lattice.Width, lattice.Height)
	case isTooLarge:
		return fmt.Errorf("not enough memory: this needs %s and %s is free", memory.Format(deviceBytes), memory.Format(free))
	case lattice != nil:
		return memory.CheckLattice(hostBytes, lattice.Width, lattice.Height)
	}
	return memory.Check(hostBytes)
}
