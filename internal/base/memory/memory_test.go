package memory

import (
	"slices"
	"testing"
)

func TestFormat(t *testing.T) {
	for bytes, want := range map[int]string{1_600_000: "2 MB", 9_999_000_000: "9999 MB", 10_000_000_000: "10 GB"} {
		if got := Format(bytes); got != want {
			t.Errorf("%d bytes are %q, want %q", bytes, got, want)
		}
	}
}

func TestTooLargeSuggestsASizeThatFits(t *testing.T) {
	// Nine tenths of 1000 MB are a quarter of what is needed, so each side is halved.
	got := TooLarge(3600e6, 1000e6, 4001, 2001).Error()
	want := "not enough memory: this needs 3600 MB and 1000 MB is free; choose a smaller size, such as 2000x1000"
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	got = TooLarge(3600e6, 0, 4001, 2001).Error()
	if want := "not enough memory: this needs 3600 MB and none is free"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// The sizes lie on both sides of that from which Make asks for huge pages.
func TestMakeGivesZeros(t *testing.T) {
	for _, n := range []int{0, 1, 2*hugePage/8 - 1, 2 * hugePage / 8, 3*hugePage/8 + 1} {
		if !slices.Equal(Make[uint64](n), make([]uint64, n)) {
			t.Errorf("Make(%d) differs from make", n)
		}
	}
}
