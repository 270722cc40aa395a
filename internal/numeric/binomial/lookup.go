package binomial

import (
	"math"

	"github.com/epigpu/epigpu/internal/numeric/portable"
)

const (
	// Strips is the number of strips on each side of a hat.
	Strips = 512
	// FirstWidth is the width of the innermost strip, in units of 2^-28. It makes the last strip end near z = 7.6.
	FirstWidth = 662269
)

// LookupTables are the tables of the fast sampler, which depend on neither n nor p. Vector code and
// shaders/sampler.glsl read the same bytes, so the layout is theirs too.
type LookupTables struct {
	// Logs has log(1 + Odds[i]), in units of 2^-60.
	Logs [513]uint64
	// PowersOfHalf has 2^(-i/256), in units of 2^-62.
	PowersOfHalf [256]uint64
	// OddReciprocals has 1/3, 1/5, 1/7 and so on, in units of 2^-64.
	OddReciprocals [seriesTerms]uint64
	// Odds has p/(1-p) for p = i/1024, in units of 2^-32. It is rounded down, and below 1.
	Odds [513]uint32
	// Edges has the edges of the strips of a hat, in units of 2^-28.
	Edges [Strips + 1]uint32
	// InverseRoots[32e + m] is 1/sqrt(v) in units of 2^-32, for the v midway between 2^e (1 + m/32) and the next such.
	InverseRoots [32 * 32]uint32
	// StirlingCorrections has the c(k) of acceptance.go, in units of 2^-35.
	StirlingCorrections [512]uint32
}

// Lookup holds the tables. It is only read. They are made with package portable, and with operations that IEEE 754
// defines exactly, so they have the same bits on every processor.
var Lookup = newLookupTables()

func newLookupTables() (t LookupTables) {
	for i := range t.Odds {
		t.Odds[i] = uint32(min(uint64(i)<<32/uint64(1024-i), math.MaxUint32))
		if i > 0 { // The first logarithm must be exactly 0, since it is multiplied by any n.
			t.Logs[i] = uint64(portable.Log(1+float64(float64(t.Odds[i])/(1<<32))) * (1 << 60))
		}
	}
	for i := range t.PowersOfHalf {
		t.PowersOfHalf[i] = uint64(portable.Exp(float64(float64(-i)*(math.Ln2/256))) * (1 << 62))
	}
	for i := range t.OddReciprocals {
		t.OddReciprocals[i] = math.MaxUint64 / uint64(2*i+3)
	}
	for i := range Strips {
		// Strips have equal areas, and each is as high as the normal curve at its inner edge.
		z := float64(t.Edges[i]) / (1 << 28)
		t.Edges[i+1] = t.Edges[i] + uint32(FirstWidth*portable.Exp(float64(z*z/2)))
	}
	for i := range t.InverseRoots {
		middle := math.Ldexp(float64(65+2*(i%32)), i/32-6)
		t.InverseRoots[i] = uint32((1 << 32) / math.Sqrt(middle))
	}
	fillStirlingCorrections(t.StirlingCorrections[:])
	return t
}

// fillStirlingCorrections starts from c(k) = 1/24x - 7/2880x^3 beyond the end of the table, where x = k + 1/2. It goes
// down by log k! = log (k-1)! + log k, which gives
//
//	c(k-1) = c(k) + 1 - (k + 1/2) log(1 + 1/2k) + (k - 1/2) log(1 - 1/2k) = c(k) + sum of (2k)^-j / (j (j+1)),
//
// where the sum is over the even j from 2 on.
func fillStirlingCorrections(table []uint32) {
	x := float64(len(table)) + 0.5
	correction := 1/(24*x) - 7/(2880*x*x*x)
	for k := len(table); k > 0; k-- {
		power := 1.0
		for j := 2; power > 0x1p-48; j += 2 {
			power /= float64(4 * k * k)
			correction += power / float64(j*(j+1))
		}
		table[k-1] = uint32(math.Round(correction * (1 << 35)))
	}
}
