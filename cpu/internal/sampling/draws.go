// Package sampling draws from the distributions that the models in continuous time need. It works in floating point,
// so its results repeat only on one architecture.
package sampling

import (
	"math"
	"math/rand/v2"
	"unsafe"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// Draws is the randomness of a run in continuous time. It is one long sequence of 64-bit words from the counter-based
// generator Philox, which are made a batch at a time. In the counter, the field for the place holds the number of the
// run, and the fields for the run and the step hold the number of the block.
type Draws struct {
	*rand.Rand
	kernels    simd.Set
	blocks     simd.Blocks
	blocksMade uint64
	// words has the present batch, of which those from next on are unused.
	words [BatchSize]uint64
	next  int
	// exponentials has the exponential draws that are made and not yet taken. It lies within exponentialBuffer.
	exponentials, exponentialBuffer []float64
}

const (
	blocksPerBatch = 64
	// BatchSize is the number of random words that are made at a time. A Philox block gives two.
	BatchSize = 2 * blocksPerBatch
)

// New returns draws that have yet to be started.
func New(kernels simd.Set) *Draws {
	d := &Draws{kernels: kernels, blocks: simd.NewBlocks(blocksPerBatch)}
	// The kernel has four arrays of 32-bit outputs. Each is a quarter of the batch, so that nothing is copied.
	for j := range d.blocks.Words {
		quarter := unsafe.Pointer(&d.words[j*BatchSize/4])
		d.blocks.Words[j] = unsafe.Slice((*uint32)(quarter), blocksPerBatch)
	}
	d.Rand = rand.New(source{d})
	return d
}

// source lets math/rand and gonum draw from the sequence.
type source struct{ *Draws }

func (s source) Uint64() uint64 { return s.word() }

// Start begins the sequence of a run for some purpose.
func (d *Draws) Start(stream random.Stream, purpose random.Purpose) {
	d.blocks.Length = blocksPerBatch
	d.blocks.Seed = stream.Seed
	d.blocks.Place = stream.Run
	d.blocks.Draw = purpose
	d.blocksMade = 0
	d.next = BatchSize
	d.exponentials = nil
}

func (d *Draws) word() uint64 {
	if d.next == BatchSize {
		d.refill()
	}
	d.next++
	return d.words[(d.next-1)%BatchSize]
}

// refill replaces the batch with the next one.
func (d *Draws) refill() {
	b := &d.blocks
	counters := (*[blocksPerBatch]uint32)(b.Runs)
	first := uint32(d.blocksMade)
	for i := range counters {
		counters[i] = first + uint32(i)
	}
	b.Step = uint32(d.blocksMade >> 32)
	d.blocksMade += blocksPerBatch
	d.next = 0
	d.kernels.Philox(b)
}

// Uniform draws from 0 up to but not including 1.
func (d *Draws) Uniform() float64 { return toUniform(d.word()) }

// toUniform makes a fraction of the highest 53 bits of a word.
func toUniform(word uint64) float64 { return float64(int64(word>>11)) / (1 << 53) }

// Uniforms fills an array with uniform draws from a batch of its own. It discards what is left of the present batch.
func (d *Draws) Uniforms(out *[BatchSize]float64) {
	d.refill()
	for i, word := range &d.words {
		out[i] = toUniform(word)
	}
	d.next = BatchSize
}

// Categorical draws an index with a probability in proportion to its weight, by inversion. It is given the sum of the
// weights. Even with rounding, it never returns an index of weight 0. A choice of one takes no draw.
func (d *Draws) Categorical(weights []float64, sum float64) (index int) {
	if len(weights) == 1 {
		return 0
	}
	left := d.Uniform() * sum
	for i, weight := range weights {
		if weight > 0 {
			index = i
			left -= weight
			if left < 0 {
				break
			}
		}
	}
	return index
}

// Gamma draws from the gamma distribution with some shape and the mean 1.
func (d *Draws) Gamma(shape float64) float64 {
	return distuv.Gamma{Alpha: shape, Beta: shape, Src: source{d}}.Rand()
}

// Save lists the place in the sequence, and the draws that are made and not yet taken.
func (d *Draws) Save(c *codec.Codec) {
	codec.Values(c, &d.blocksMade)
	codec.Values(c, &d.next)
	codec.Array(c, d.words[:])
	codec.Numbers(c, &d.exponentials)
	validPlace := d.blocksMade%blocksPerBatch == 0 && codec.Within(0, BatchSize, d.next)
	c.Require(validPlace && AreExponentials(d.exponentials), "its random draws")
}

// AreExponentials reports whether some numbers could be exponential draws.
func AreExponentials(draws []float64) bool { return codec.Within(0, math.MaxFloat64, draws...) }
