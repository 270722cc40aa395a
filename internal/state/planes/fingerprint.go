package planes

import "math/bits"

// A Fingerprint stands for a whole state in the search for a recurrence. It is a sum over groups of 32
// cells, so that kernels can take it in any order while they step. Its halves wrap separately, as GLSL
// has no 64-bit sums. shaders/gh.comp computes the same.
type Fingerprint struct {
	Low  uint32 `json:"low"`
	High uint32 `json:"high"`
}

// Plus returns the fingerprint of two parts together.
func (f Fingerprint) Plus(other Fingerprint) Fingerprint {
	return Fingerprint{f.Low + other.Low, f.High + other.High}
}

// Minus returns the fingerprint without a part.
func (f Fingerprint) Minus(part Fingerprint) Fingerprint {
	return Fingerprint{f.Low - part.Low, f.High - part.High}
}

// The constants of a term.
const (
	KeyStep  = 0x9E3779B9
	EvenSalt = 0x85EBCA6B
	OddSalt  = 0xC2B2AE35
)

// Term starts the term of the group at a place.
func Term(place uint32) Fingerprint {
	key := (place + 1) * KeyStep
	key ^= key >> 15
	return Fingerprint{key, key}
}

// Mix folds the next two planes of a group into its term. A missing plane is 0.
func (f Fingerprint) Mix(even, odd uint32) Fingerprint {
	high, low := bits.Mul32(f.Low^even^EvenSalt, f.High^odd^OddSalt)
	return Fingerprint{low, high ^ low}
}

// Fingerprint sums the terms of all groups, given the row of the lattice at which g starts.
func (g *Grid) Fingerprint(top int) (sum Fingerprint) {
	stride, groups := g.Stride(), g.Groups()
	for y := range g.Height {
		row := g.Row(y)
		for group := range groups {
			var words [MaxDepth]uint32
			for p := range g.Depth {
				words[p] = uint32(row[p*stride+group/2] >> (group % 2 * 32))
			}
			term := Term(uint32((top+y)*groups + group))
			for p := 0; p < g.Depth; p += 2 {
				term = term.Mix(words[p], words[p+1])
			}
			sum = sum.Plus(term)
		}
	}
	return sum
}
