//go:build cgo

package device

import (
	"time"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/ensemble"
)

// TimeCopies returns how long the device takes to copy a texture of so many mebibytes to another, so many times. No kernel
// that reads and writes its whole state at each step can be faster than that. It calls Do itself.
func (d *Device) TimeCopies(mebibytes, times int) (spent time.Duration, err error) {
	const width, rowsPerMebibyte = 4096, 16 // A texel has 16 bytes.
	rows := mebibytes * rowsPerMebibyte
	objects := d.NewObjects()
	defer objects.Close()
	err = d.Do(func() error {
		from, to := objects.NewTexture(gl.RGBA32UI, width, rows), objects.NewTexture(gl.RGBA32UI, width, rows)
		if err := TakeError(); err != nil {
			return err
		}
		// A GPU may compress texels that are all alike.
		noise := make([]uint32, 4*width*rowsPerMebibyte)
		for i := range noise {
			noise[i] = uint32(ensemble.Mix(uint64(i)))
		}
		for y := 0; y < rows; y += rowsPerMebibyte {
			gl.TexSubImage2D(gl.TEXTURE_2D, 0, 0, int32(y), width, rowsPerMebibyte, gl.RGBA_INTEGER, gl.UNSIGNED_INT, gl.Ptr(noise))
		}
		copyBack := func() {
			gl.CopyImageSubData(to, gl.TEXTURE_2D, 0, 0, 0, 0, from, gl.TEXTURE_2D, 0, 0, 0, 0, width, int32(rows), 1)
			gl.Flush()
			from, to = to, from
		}
		copyBack() // The first copy gives a texture its memory.
		waitForCommands()
		began := time.Now()
		for range times {
			copyBack()
		}
		waitForCommands()
		spent = time.Since(began)
		return nil
	})
	return spent, err
}
