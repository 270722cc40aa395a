package simd

import (
	"math/rand/v2"
	"testing"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

func TestPhiloxGivesThePublishedAnswers(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels Set, _ *rand.Rand) {
		const runs = 19
		for _, known := range random.KnownAnswers {
			// The known run takes each position in turn, among others.
			for position := range runs {
				b := NewBlocks(runs)
				b.Length = runs
				b.Seed = uint64(known.Key[1])<<32 | uint64(known.Key[0])
				b.Place = known.Counter[0]
				b.Step = known.Counter[1]
				b.Draw = random.Purpose(known.Counter[3])
				Fill(b.Runs, 12345)
				b.Runs[position] = known.Counter[2]
				kernels.Philox(&b)
				for j, want := range known.Answer {
					if got := b.Words[j][position]; got != want {
						t.Fatalf("word %d at position %d is %#x, want %#x", j, position, got, want)
					}
				}
			}
		}
	})
}

// uniformOf spells out all 64 binary digits of the uniform number of a cell.
func uniformOf(b *Bernoulli, cell int) (digits uint64) {
	for block := range random.Purpose(random.BlocksPerUniform) {
		for _, word := range b.Stream.Block(b.FirstPlace+b.Places[cell/32], b.Step, b.Draw+block) {
			digits = digits<<1 | uint64(word>>(cell%32)&1)
		}
	}
	return digits
}

func TestBernoulliComparesWholeUniformNumbers(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels Set, source *rand.Rand) {
		const words = 2 * Vector
		b := Bernoulli{
			Success:    randomWords(source, words),
			Places:     make([]uint32, 2*words),
			FirstPlace: 1000,
			Step:       7,
			Draw:       random.Quarantine,
			Stream:     random.Stream{Seed: 1<<40 + 3, Run: 5},
		}
		for i := range b.Places {
			b.Places[i] = uint32(3 * i)
		}
		// Cell i is in class i%7, and the last class takes no part. The probabilities of classes 0 and 1 are just below
		// and just above the uniform numbers of cells 0 and 1, so only the last digits decide those.
		probabilities := []fixed.Probability{
			fixed.Probability(uniformOf(&b, 0) >> 1), fixed.Probability(uniformOf(&b, 1)>>1 + 1),
			fixed.FromFloat(0.5), fixed.FromFloat(0.03), 0, fixed.Certain - 1,
		}
		classes := len(probabilities) + 1
		b.Thresholds = Thresholds(probabilities)
		b.Masks = Words(classes * words)
		for cell := range 64 * words {
			b.Masks[cell%classes*words+cell/64] |= 1 << (cell % 64)
		}
		for class := range probabilities {
			b.Starts = append(b.Starts, class*words)
		}

		kernels.Bernoulli(&b)
		for cell := range 64 * words {
			class := cell % classes
			want := class < len(probabilities) && uniformOf(&b, cell) < 2*uint64(probabilities[class])
			if got := bitOf(b.Success, cell) == 1; got != want {
				t.Fatalf("the success of cell %d, in class %d, is %v", cell, class, got)
			}
		}
	})
}
