package sampling

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

func startedDraws() *Draws {
	d := New(simd.Sets()[0])
	d.Start(random.Stream{Seed: 1}, random.Event)
	return d
}

// checkFit is Pearson's chi-square test. It pools neighboring classes until 20 draws are expected in each.
func checkFit(t *testing.T, what string, counts []float64, probability func(class int) float64) {
	t.Helper()
	const leastExpected = 20
	total := floats.Sum(counts)
	observed, expected := []float64{0}, []float64{0}
	expectedLater := total
	for class, count := range counts {
		if expected[len(expected)-1] >= leastExpected && expectedLater >= leastExpected {
			observed = append(observed, 0)
			expected = append(expected, 0)
		}
		observed[len(observed)-1] += count
		expected[len(expected)-1] += total * probability(class)
		expectedLater -= total * probability(class)
	}
	pValue := distuv.ChiSquared{K: float64(len(expected) - 1)}.Survival(stat.ChiSquare(observed, expected))
	if !(pValue > 1e-4) {
		t.Errorf("%s: p = %v", what, pValue)
	}
}

// Each batch holds the first words of its 64 blocks, then their second words, and so on. Two of those make a draw.
func TestTheSequenceIsPhiloxInItsStoredOrder(t *testing.T) {
	const seed, run = 7, 3
	for _, kernels := range simd.Sets() {
		d := New(kernels)
		d.Start(random.Stream{Seed: seed, Run: run}, random.Weights)
		for batch := range uint32(3) {
			var words [4][64]uint32
			for i := range uint32(64) {
				stream := random.Stream{Seed: seed, Run: 64*batch + i}
				words[0][i], words[1][i], words[2][i], words[3][i] = stream.Words(run, 0, random.Weights)
			}
			for halves := range slices.Chunk(slices.Concat(words[0][:], words[1][:], words[2][:], words[3][:]), 2) {
				want := uint64(halves[1])<<32 | uint64(halves[0])
				if got := d.Uint64(); got != want {
					t.Fatalf("%s gave %x in batch %d, want %x", kernels.Name, got, batch, want)
				}
			}
		}
	}
}

func TestUniformDrawsHaveTheirDistribution(t *testing.T) {
	d := startedDraws()
	counts := make([]float64, 100)
	var batch [BatchSize]float64
	for range 500 {
		d.Uniforms(&batch)
		for _, x := range batch {
			counts[int(100*x)]++
			counts[int(100*d.Uniform())]++
		}
	}
	checkFit(t, "uniform", counts, func(int) float64 { return 0.01 })
}

func TestCategoricalDrawsFollowTheirWeights(t *testing.T) {
	d := startedDraws()
	weights := []float64{0, 1, 0, 2.5, 0.5, 0}
	counts := make([]float64, len(weights))
	for range 50_000 {
		counts[d.Categorical(weights, 4)]++
	}
	checkFit(t, "categorical", counts, func(i int) float64 { return weights[i] / 4 })
	// A sum that is too large stands in for one that rounding has made so.
	for range 100 {
		counts[d.Categorical(weights, 8)]++
	}
	if counts[0]+counts[2]+counts[5] != 0 {
		t.Errorf("an index of weight 0 was drawn: %v", counts)
	}
}

func TestExponentialDrawsHaveTheirDistribution(t *testing.T) {
	d := startedDraws()
	counts := make([]float64, 3000)
	for n := range 4000 {
		for _, x := range d.Exponentials(n) {
			counts[int(100*x)]++
		}
	}
	checkFit(t, "exponential", counts, func(bin int) float64 { return math.Exp(-float64(bin)/100) * -math.Expm1(-0.01) })
}

// With the shape 2 and the mean 1, the survival function is (1 + 2x) exp(-2x).
func TestGammaDrawsHaveTheirDistribution(t *testing.T) {
	d := startedDraws()
	counts := make([]float64, 300)
	for range 50_000 {
		counts[int(10*d.Gamma(2))]++
	}
	survival := func(bin int) float64 {
		x := float64(bin) / 10
		return (1 + 2*x) * math.Exp(-2*x)
	}
	checkFit(t, "gamma", counts, func(bin int) float64 { return survival(bin) - survival(bin+1) })
}

func restore(t *testing.T, d *Draws) (*Draws, error) {
	t.Helper()
	var stored bytes.Buffer
	if err := codec.Write(&stored, d.Save); err != nil {
		t.Fatal(err)
	}
	restored := startedDraws()
	return restored, codec.Read(&stored, restored.Save)
}

func TestStoredDrawsGoOnAsTheyWouldHave(t *testing.T) {
	d := startedDraws()
	d.Exponentials(200)
	d.Uniform()
	restored, err := restore(t, d)
	if err != nil {
		t.Fatal(err)
	}
	for i := range 3 * BatchSize {
		if restored.Exponential() != d.Exponential() || restored.Uniform() != d.Uniform() {
			t.Fatalf("draw %d differs", i)
		}
	}
}

func TestImpossibleStoredDrawsAreRefused(t *testing.T) {
	for name, damage := range map[string]func(*Draws){
		"part of a batch":        func(d *Draws) { d.blocksMade++ },
		"a place past the batch": func(d *Draws) { d.next = BatchSize + 1 },
		"a negative exponential": func(d *Draws) { d.exponentials = []float64{-1} },
	} {
		d := startedDraws()
		damage(d)
		if _, err := restore(t, d); !errors.Is(err, codec.ErrInvalid) {
			t.Errorf("%s gave the error %v", name, err)
		}
	}
}
