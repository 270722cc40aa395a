package random_test

import (
	"math"
	"math/bits"
	"testing"

	"pgregory.net/rapid"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/testkit"
)

func TestKnownAnswers(t *testing.T) {
	for _, k := range random.KnownAnswers {
		stream := random.Stream{Seed: uint64(k.Key[1])<<32 | uint64(k.Key[0]), Run: k.Counter[2]}
		if got := stream.Block(k.Counter[0], k.Counter[1], random.Purpose(k.Counter[3])); got != k.Answer {
			t.Errorf("counter %x gives %x, want %x", k.Counter, got, k.Answer)
		}
	}
}

func TestChooseIsHappensForEachLane(t *testing.T) {
	testkit.Seeded(t)
	rapid.Check(t, func(t *rapid.T) {
		stream := random.Stream{Seed: rapid.Uint64().Draw(t, "seed")}
		p := fixed.FromFloat(rapid.Float64Range(0, 1).Draw(t, "p"))
		lanes := rapid.Uint32().Draw(t, "lanes")
		chosen := stream.Choose(1, 2, random.Scatter, lanes, p)
		for lane := range 32 {
			if want := lanes>>lane&1 == 1 && stream.Happens(1, 2, random.Scatter, lane, p); want != (chosen>>lane&1 == 1) {
				t.Fatalf("lane %d: want %v", lane, want)
			}
		}
	})
}

func TestChancesComeTrue(t *testing.T) {
	const places = 100_000
	for _, p := range []float64{0, 1e-4, 0.3, 0.5, 0.999, 1} {
		n := 0
		for place := range uint32(places) {
			n += bits.OnesCount32(random.Stream{Seed: 1}.Choose(place, 0, random.Transition, math.MaxUint32, fixed.FromFloat(p)))
		}
		testkit.Near(t, "the share chosen", float64(n)/(32*places), p, 4*math.Sqrt(p*(1-p)/(32*places)))
	}
}

func TestAtLeastOnceKeepsTinyChances(t *testing.T) {
	for _, p := range []float64{1e-12, 1e-9, 1.5e-7, 0.0045, 0.5, 1 - 1e-9} {
		for _, n := range []uint32{0, 1, 7, 1000, 2_000_000_000} {
			want := -math.Expm1(float64(n) * math.Log1p(-p))
			testkit.Near(t, "1-(1-p)^n", fixed.FromFloat(p).AtLeastOnce(n).Float(), want, float64(n)*0x1p-62+1e-15*want)
		}
	}
}
