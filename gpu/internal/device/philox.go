//go:build cgo

package device

import (
	"fmt"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// These describe the storage block of shaders/philox.comp. A test vector has a counter, a key and two words of padding.
const (
	vectorsBinding = 0
	vectorWords    = 8
)

// CheckGenerator launches shaders/philox.comp on the published test vectors of Philox4x32-10. It calls Do itself.
func (d *Device) CheckGenerator() error {
	var words []uint32
	for _, known := range random.KnownAnswers {
		words = append(words, known.Counter[:]...)
		words = append(words, known.Key[0], known.Key[1], 0, 0)
	}
	objects := d.NewObjects()
	defer objects.Close()
	return d.Do(func() error {
		program, err := objects.Compile("philox.comp", glsl.Defines{})
		if err != nil {
			return err
		}
		vectors := objects.NewBufferOf(words)
		vectors.BindStorage(vectorsBinding)
		program.Use()
		gl.DispatchCompute(uint32(len(random.KnownAnswers)), 1, 1)
		answers := objects.Read(vectors, 0, len(words))
		for i, known := range random.KnownAnswers {
			got := random.Block(answers[vectorWords*i:])
			if got != known.Answer {
				return fmt.Errorf("the counter %x gives %x, not %x", known.Counter, got, known.Answer)
			}
		}
		return nil
	})
}
