//go:build cgo

package gpu

import (
	"fmt"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// CheckGenerator launches shaders/philox.comp on the known answers.
func (b *backend) CheckGenerator() error {
	var words []uint32
	for _, k := range random.KnownAnswers {
		words = append(append(words, k.Counter[:]...), k.Key[0], k.Key[1], 0, 0)
	}
	return b.do(func() error {
		kernel, err := b.compile("philox.comp", glsl.Defines{})
		if err != nil {
			return err
		}
		questions := newBuffer(len(words))
		defer questions.free()
		questions.write(words)
		questions.bindStorage(0)
		kernel.use()
		gl.DispatchCompute(uint32(len(random.KnownAnswers)), 1, 1)
		questions.read(0, words)
		for i, k := range random.KnownAnswers {
			if got := random.Block(words[8*i:]); got != k.Answer {
				return fmt.Errorf("the counter %x gives %x, not %x", k.Counter, got, k.Answer)
			}
		}
		return nil
	})
}
