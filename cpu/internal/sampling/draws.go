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

// Draws is the randomness of a run in continuous time: one long sequence, made many blocks at a time.
// In its counter the run stands in the place, and the number of the block in the run and the step.
type Draws struct {
	*rand.Rand
	kernels simd.Set
	blocks  simd.Blocks
	made    uint64
	words   [2 * Blocks]uint64
	next    int
	// waiting has the exponential draws that are made and not yet taken, within room.
	waiting, room []float64
}

// Blocks is how many Philox blocks are made at a time. Each gives two draws.
const Blocks = 64

// New returns draws that have yet to be started.
func New(kernels simd.Set) *Draws {
	d := &Draws{kernels: kernels, blocks: simd.NewBlocks(Blocks)}
	for j := range d.blocks.Words { // the kernel writes the sequence in place
		d.blocks.Words[j] = unsafe.Slice((*uint32)(unsafe.Pointer(&d.words[j*Blocks/2])), Blocks)
	}
	d.Rand = rand.New(source{d})
	return d
}

type source struct{ *Draws }

func (s source) Uint64() uint64 { return s.word() }

// Start begins the sequence of a run for some purpose.
func (d *Draws) Start(stream random.Stream, purpose random.Purpose) {
	d.blocks.Length = Blocks
	d.blocks.Seed = stream.Seed
	d.blocks.Place = stream.Run
	d.blocks.Draw = purpose
	d.made = 0
	d.next = len(d.words)
	d.waiting = nil
}

func (d *Draws) word() uint64 {
	if d.next == len(d.words) {
		d.refill()
	}
	d.next++
	return d.words[(d.next-1)%len(d.words)]
}

func (d *Draws) refill() {
	b := &d.blocks
	runs, first := (*[Blocks]uint32)(b.Runs), uint32(d.made)
	for i := range runs {
		runs[i] = first + uint32(i)
	}
	b.Step = uint32(d.made >> 32)
	d.made += Blocks
	d.next = 0
	d.kernels.Philox(b)
}

// Uniform is from 0 up to but not including 1.
func (d *Draws) Uniform() float64 { return unit(d.word()) }

func unit(word uint64) float64 { return float64(int64(word>>11)) / (1 << 53) }

// Pick returns an index with a chance in proportion to its weight, given their sum. It never returns one
// of weight 0.
func (d *Draws) Pick(weights []float64, sum float64) (picked int) {
	if len(weights) == 1 {
		return 0
	}
	left := d.Uniform() * sum
	for i, weight := range weights {
		if weight > 0 {
			picked, left = i, left-weight
			if left < 0 {
				break
			}
		}
	}
	return picked
}

// Uniforms fills an array with a fresh set of blocks.
func (d *Draws) Uniforms(out *[2 * Blocks]float64) {
	d.refill()
	for i, word := range &d.words {
		out[i] = unit(word)
	}
	d.next = len(d.words)
}

// Save lists the place in the sequence, and the draws that are made and not yet taken.
func (d *Draws) Save(c *codec.Codec) {
	codec.Values(c, &d.made)
	codec.Values(c, &d.next)
	codec.Array(c, d.words[:])
	codec.Numbers(c, &d.waiting)
	c.Require(d.made%Blocks == 0 && codec.Within(0, len(d.words), d.next) && AreWaits(d.waiting), "its random draws")
}

// AreWaits reports whether some numbers could be exponential draws.
func AreWaits(waits []float64) bool { return codec.Within(0, math.MaxFloat64, waits...) }

// Gamma draws from the gamma distribution with some shape and the mean 1.
func (d *Draws) Gamma(shape float64) float64 {
	return distuv.Gamma{Alpha: shape, Beta: shape, Src: source{d}}.Rand()
}
