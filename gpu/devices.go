//go:build cgo

package gpu

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/gl/glcontext"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// Devices lists the devices, hardware first. It returns an error rather than an empty list.
func Devices() ([]Device, error) {
	all, err := findDevices()
	var devices []Device
	for _, f := range all {
		devices = append(devices, f.Device)
	}
	return devices, err
}

type found struct {
	Device
	source glcontext.Source
}

// Opening every driver is slow, and the answer does not change.
var findDevices = sync.OnceValues(func() (all []found, err error) {
	var reasons []string
	try := func(source glcontext.Source) {
		b, err := open(source)
		if err != nil {
			reasons = append(reasons, source.Via+": "+err.Error())
			return
		}
		defer b.stop()
		known := slices.ContainsFunc(all, func(f found) bool { return f.Name == b.device.Name })
		if !known || source.Via != glcontext.Surfaceless {
			all = append(all, found{b.device, source})
		}
	}
	sources, err := glcontext.EGL()
	if err != nil {
		reasons = append(reasons, "EGL: "+err.Error())
	}
	for _, source := range sources {
		try(source)
	}
	if len(all) == 0 {
		try(glcontext.Hidden)
	}
	if len(all) == 0 {
		return nil, fmt.Errorf("%w (%s); use the cpu back end, or install a graphics driver (on Debian and Ubuntu, "+
			"libegl1 and libgl1-mesa-dri)", ErrNoDevice, strings.Join(reasons, "; "))
	}
	software := slices.DeleteFunc(slices.Clone(all), func(f found) bool { return !f.Software })
	return append(slices.DeleteFunc(all, func(f found) bool { return f.Software }), software...), nil
})

func (o Options) source() (glcontext.Source, error) {
	if o.Context != nil {
		return glcontext.Source{Via: "the caller's context", Open: func() (glcontext.Context, error) { return o.Context, nil }}, nil
	}
	all, err := findDevices()
	if err != nil {
		return glcontext.Source{}, err
	}
	if o.Device < 0 || o.Device >= len(all) {
		return glcontext.Source{}, fault.New("there is no device %d; they are numbered 0 to %d", o.Device, len(all)-1)
	}
	return all[o.Device].source, nil
}

var softwareName = regexp.MustCompile(`(?i)llvmpipe|softpipe|lavapipe|swrast|swiftshader|software|basic render`)

// describe asks the current context about itself.
func describe(via string) Device {
	name := func(which uint32) string { return gl.GoStr(gl.GetString(which)) }
	limit := func(which uint32) int {
		var value int64
		gl.GetInteger64v(which, &value)
		return int(value)
	}
	return Device{
		Name: name(gl.RENDERER), Vendor: name(gl.VENDOR), Via: via,
		Version:    strings.Replace(name(gl.VERSION), " (Core Profile)", "", 1),
		Software:   softwareName.MatchString(name(gl.RENDERER)),
		MaxTexture: limit(gl.MAX_TEXTURE_SIZE), MaxStorageBlock: limit(gl.MAX_SHADER_STORAGE_BLOCK_SIZE),
	}
}

// checkRoom refuses a lattice whose textures, or whose copy on the host, are known not to fit.
func (b *backend) checkRoom(lattice planes.Layout, device, host int) error {
	if b.device.Software {
		return memory.CheckLattice(device+host, lattice.Width, lattice.Height)
	}
	// NVIDIA's and AMD's extensions say what is free, in KiB. Elsewhere only the allocation can tell.
	for _, query := range []uint32{0x9049, 0x87FC} {
		var free [4]int32
		gl.GetIntegerv(query, &free[0])
		if gl.GetError() == gl.NO_ERROR && free[0] > 0 && device > int(free[0])<<10 {
			return fmt.Errorf("on the GPU, %w, or the cpu back end", memory.TooLarge(device, int(free[0])<<10, lattice.Width, lattice.Height))
		}
	}
	return memory.CheckLattice(host, lattice.Width, lattice.Height)
}
