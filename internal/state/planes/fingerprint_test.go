package planes_test

import (
	"testing"

	"github.com/epigpu/epigpu/internal/state/planes"
)

// Checkpoints store fingerprints, so the formula is written out here, with its constants.
func TestFingerprintFollowsItsFormula(t *testing.T) {
	for _, s := range samples() {
		var want planes.Fingerprint
		place := uint32(0)
		for y := range s.cells {
			for group := range s.grid.Groups() {
				key := (place + 1) * 0x9E3779B9
				low := key ^ key>>15
				high := low
				for p := 0; p < s.grid.Depth; p += 2 {
					even := low ^ s.planeOfGroup(group, y, p) ^ 0x85EBCA6B
					odd := high ^ s.planeOfGroup(group, y, p+1) ^ 0xC2B2AE35
					product := uint64(even) * uint64(odd)
					low = uint32(product)
					high = uint32(product>>32) ^ low
				}
				want.Low += low
				want.High += high
				place++
			}
		}
		if got := s.grid.Fingerprint(0); got != want {
			t.Errorf("%+v: got %x, want %x", s.grid.Layout, got, want)
		}
	}
}

func TestFingerprintsOfBandsAddUp(t *testing.T) {
	for _, s := range samples() {
		whole := s.grid.Fingerprint(0)
		upper := s.grid.Rows(0, 2).Fingerprint(0)
		lower := s.grid.Rows(2, s.grid.Height).Fingerprint(2)
		if upper.Plus(lower) != whole || whole.Minus(lower) != upper {
			t.Errorf("%+v: %x and %x do not make %x", s.grid.Layout, upper, lower, whole)
		}
	}
}

// A pattern that has only moved must not pass for a recurrence.
func TestOneCellHasAnotherFingerprintInEachPlaceAndState(t *testing.T) {
	const states = 8
	g := planes.New(planes.LayoutFor(100, 20, states))
	seen := map[planes.Fingerprint]bool{g.Fingerprint(0): true}
	for y := range g.Height {
		for x := range g.Width {
			for state := uint8(1); state < states; state++ {
				g.Set(x, y, state)
				fingerprint := g.Fingerprint(0)
				if seen[fingerprint] {
					t.Fatalf("state %d at %d, %d repeats the fingerprint %x", state, x, y, fingerprint)
				}
				seen[fingerprint] = true
			}
			g.Set(x, y, 0)
		}
	}
}
