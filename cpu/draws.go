package cpu

import (
	"math"
	"math/rand/v2"
	"unsafe"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
)

// draws is the randomness of a run in continuous time: one long sequence, made many blocks at a time.
// In its counter the run stands in the place, and the number of the block in the run and the step.
type draws struct {
	*rand.Rand
	kernels simd.Set
	blocks  simd.Blocks
	made    uint64
	words   [2 * drawBlocks]uint64
	next    int
	// waiting has the exponential draws that are made and not yet taken, within room.
	waiting, room []float64
}

const drawBlocks = 64

func newDraws(kernels simd.Set) *draws {
	d := &draws{kernels: kernels, blocks: simd.NewBlocks(drawBlocks)}
	for j := range d.blocks.Words { // the kernel writes the sequence in place
		d.blocks.Words[j] = unsafe.Slice((*uint32)(unsafe.Pointer(&d.words[j*drawBlocks/2])), drawBlocks)
	}
	d.Rand = rand.New(source{d})
	return d
}

type source struct{ *draws }

func (s source) Uint64() uint64 { return s.word() }

func (d *draws) start(stream random.Stream, purpose random.Purpose) {
	d.blocks.Length = drawBlocks
	d.blocks.Seed = stream.Seed
	d.blocks.Place = stream.Run
	d.blocks.Draw = purpose
	d.made = 0
	d.next = len(d.words)
	d.waiting = nil
}

func (d *draws) word() uint64 {
	if d.next == len(d.words) {
		d.refill()
	}
	d.next++
	return d.words[(d.next-1)%len(d.words)]
}

func (d *draws) refill() {
	b := &d.blocks
	runs, first := (*[drawBlocks]uint32)(b.Runs), uint32(d.made)
	for i := range runs {
		runs[i] = first + uint32(i)
	}
	b.Step = uint32(d.made >> 32)
	d.made = d.made + drawBlocks
	d.next = 0
	d.kernels.Philox(b)
}

// uniform is from 0 up to but not including 1.
func (d *draws) uniform() float64 { return unit(d.word()) }

func unit(word uint64) float64 { return float64(int64(word>>11)) / (1 << 53) }

// stay draws a length with mean 1.
func (d *draws) stay(law plan.Sojourn) float64 {
	switch k := law.Shape; law.Distribution {
	case "":
		return d.exponential()
	case "gamma":
		return distuv.Gamma{Alpha: k, Beta: k, Src: source{d}}.Rand()
	case "weibull":
		return math.Pow(d.exponential(), 1/k) / math.Gamma(1+1/k)
	case "lognormal":
		return math.Exp(k*d.NormFloat64() - k*k/2)
	default:
		return 1
	}
}

// pick returns an index with a chance in proportion to its weight, given their sum. It never returns one
// of weight 0.
func (d *draws) pick(weights []float64, sum float64) (picked int) {
	if len(weights) == 1 {
		return 0
	}
	left := d.uniform() * sum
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

// uniforms fills an array with a fresh set of blocks.
func (d *draws) uniforms(out *[2 * drawBlocks]float64) {
	d.refill()
	for i, word := range &d.words {
		out[i] = unit(word)
	}
	d.next = len(d.words)
}
