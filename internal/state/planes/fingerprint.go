package planes

import "math/bits"

// A Fingerprint is a 64-bit hash of a whole state, by which a run finds that a state has recurred.
//
// It is an incremental hash: the sum of a term for each group of 32 cells, which depends on the group's place and on
// its planes. Kernels can therefore add up the terms in any order while they step, and replace those that change.
// The halves wrap separately, because GLSL has no 64-bit sums. shaders/fingerprint.glsl computes the same terms.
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

// These are the constants of Term and Mix, which the SIMD kernels share.
const (
	KeyStep  = 0x9E3779B9
	EvenSalt = 0x85EBCA6B
	OddSalt  = 0xC2B2AE35
)

// Term starts the term of a group with a hash of its place. Mix then adds its planes.
func Term(place uint32) Fingerprint {
	key := (place + 1) * KeyStep
	key ^= key >> 15
	return Fingerprint{key, key}
}

// Mix folds the next two planes of a group into its term, by one 32-by-32-bit multiplication. If the number of planes
// is odd, the last is paired with 0.
func (f Fingerprint) Mix(even, odd uint32) Fingerprint {
	high, low := bits.Mul32(f.Low^even^EvenSalt, f.High^odd^OddSalt)
	return Fingerprint{low, high ^ low}
}

// GroupTerm returns the whole term of a group with so many planes. If they are odd, a plane of zeros must follow them.
func GroupTerm(place uint32, planes []uint32, depth int) Fingerprint {
	term := Term(place)
	for p := 0; p < depth; p += 2 {
		term = term.Mix(planes[p], planes[p+1])
	}
	return term
}

// Fingerprint sums the terms of all groups. The grid may be a band of a lattice: top is the row at which it starts.
func (g *Grid) Fingerprint(top int) (sum Fingerprint) {
	stride := g.Stride()
	groups := g.Groups()
	for y := range g.Height {
		row := g.Row(y)
		for group := range groups {
			var words [MaxDepth]uint32
			for p := range g.Depth {
				// An even group is the low half of a word, and an odd group the high half.
				words[p] = uint32(row[p*stride+group/2] >> (group % 2 * 32))
			}
			sum = sum.Plus(GroupTerm(uint32((top+y)*groups+group), words[:], g.Depth))
		}
	}
	return sum
}
