package random_test

import (
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

func TestKnownAnswers(t *testing.T) {
	for _, k := range random.KnownAnswers {
		stream := random.Stream{Seed: uint64(k.Key[1])<<32 | uint64(k.Key[0]), Run: k.Counter[2]}
		if got := stream.Block(k.Counter[0], k.Counter[1], random.Purpose(k.Counter[3])); got != k.Answer {
			t.Errorf("counter %x gives %x, want %x", k.Counter, got, k.Answer)
		}
	}
}

// The results of released seeds depend on the place of each purpose in its list.
func TestPurposesKeepTheirReleasedValues(t *testing.T) {
	released := []random.Purpose{
		random.Transition, random.UniformStart, random.Scatter, random.Adjust, random.Stage, random.Binomial,
		random.Graph, random.Seeding, random.Weights, random.Event, random.ReferenceContact, random.Quarantine,
		random.FastBinomial,
	}
	for i, purpose := range released {
		if want := random.Purpose(i << 24); purpose != want {
			t.Errorf("purpose %d is %#x, want %#x", i, purpose, want)
		}
	}
}

// uniformOf puts together the whole uniform number of a lane, in units of 2^-63 and rounded down.
func uniformOf(stream random.Stream, place, step uint32, first random.Purpose, lane int) fixed.Probability {
	var uniform fixed.Probability
	for digit := range 63 {
		word := stream.Block(place, step, first+random.Purpose(digit/4))[digit%4]
		uniform = 2*uniform + fixed.Probability(word>>lane&1)
	}
	return uniform
}

// A lane succeeds exactly if its uniform is below p. Probabilities next to the uniform are decided by the last digit.
func TestTrialsCompareTheWholeUniform(t *testing.T) {
	const place, step = 1, 2
	source := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		stream := random.Stream{Seed: source.Uint64(), Run: source.Uint32()}
		lanes := source.Uint32()
		for lane := range 32 {
			uniform := uniformOf(stream, place, step, random.Scatter, lane)
			anywhere := fixed.Probability(source.Uint64() >> 1)
			for _, p := range []fixed.Probability{0, fixed.Certain / 2, fixed.Certain, uniform, uniform + 1, anywhere} {
				want := uniform < p
				if got := stream.Bernoulli(place, step, random.Scatter, lane, p); got != want {
					t.Fatalf("Bernoulli is %v for the uniform %#x and p = %#x", got, uniform, p)
				}
				asked := lanes>>lane&1 == 1
				chosen := stream.BernoulliLanes(place, step, random.Scatter, lanes, p)>>lane&1 == 1
				if chosen != (want && asked) {
					t.Fatalf("BernoulliLanes is %v for lane %d of %#x, the uniform %#x and p = %#x", chosen, lane, lanes, uniform, p)
				}
			}
		}
	}
}

func TestTrialsSucceedWithTheirProbability(t *testing.T) {
	const (
		places = 100_000
		trials = 32 * places
	)
	stream := random.Stream{Seed: 1}
	for _, p := range []float64{0, 1e-4, 0.3, 0.5, 0.999, 1} {
		successes := 0
		for place := range uint32(places) {
			successes += bits.OnesCount32(stream.BernoulliLanes(place, 0, random.Transition, math.MaxUint32, fixed.FromFloat(p)))
		}
		share := float64(successes) / trials
		standardError := math.Sqrt(p * (1 - p) / trials)
		if math.Abs(share-p) > 4*standardError {
			t.Errorf("the share of successes is %v, want %v", share, p)
		}
	}
}

func TestASequenceStartsWithTheKnownAnswerOfZeros(t *testing.T) {
	sequence := random.Stream{}.Sequence(0, random.Transition)
	for _, want := range []uint64{0x6627e8d5_e169c58d, 0xbc57ac4c_9b00dbd8} {
		if got := sequence.Uint64(); got != want {
			t.Errorf("got %#x, want %#x", got, want)
		}
	}
}

func TestASequenceReadsThePlacesInOrder(t *testing.T) {
	stream := random.Stream{Seed: 5, Run: 6}
	sequence := stream.Sequence(7, random.Graph)
	for place := range uint32(10) {
		first := sequence.Uint64()
		second := sequence.Uint64()
		got := random.Block{uint32(first >> 32), uint32(first), uint32(second >> 32), uint32(second)}
		if want := stream.Block(place, 7, random.Graph); got != want {
			t.Fatalf("place %d gives %x, want %x", place, got, want)
		}
	}
}

// Both are floor(n u / 2^64) for the next 64 bits u. Float takes n = 2^53, and divides by it.
func TestBelowAndFloatScaleTheRandomBits(t *testing.T) {
	raw := random.Stream{Seed: 1}.Sequence(0, random.Seeding)
	scaled := raw
	nextTimes := func(n int) int {
		product := new(big.Int).SetUint64(raw.Uint64())
		product.Mul(product, big.NewInt(int64(n)))
		return int(product.Rsh(product, 64).Int64())
	}
	for range 100 {
		for _, n := range []int{1, 2, 6, 1000, math.MaxInt} {
			want := nextTimes(n)
			if got := scaled.Below(n); got != want {
				t.Fatalf("Below(%d) = %d, want %d", n, got, want)
			}
		}
		want := math.Ldexp(float64(nextTimes(1<<53)), -53)
		if got := scaled.Float(); got != want {
			t.Fatalf("Float() = %v, want %v", got, want)
		}
	}
}

func TestPlacesGiveThePublishedAnswers(t *testing.T) {
	for _, known := range random.KnownAnswers {
		stream := random.Stream{Seed: uint64(known.Key[1])<<32 | uint64(known.Key[0]), Run: known.Counter[2]}
		places := stream.Places(known.Counter[1], random.Purpose(known.Counter[3]))
		r0, r1, r2, r3 := places.Words(known.Counter[0])
		if got := (random.Block{r0, r1, r2, r3}); got != known.Answer {
			t.Errorf("the block of %x is %x, want %x", known.Counter, got, known.Answer)
		}
	}
}
