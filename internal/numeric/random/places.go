package random

// Places gives the blocks of many places, for one run, step and draw. Half of the first two rounds of Philox is the same
// for them all, and is worked out once.
type Places struct {
	// Round 1 makes word 2 with the first of these. Round 2 makes its words 0 and 2 with the next two, and its word 3 is
	// the last. Each has been joined with the key that it meets.
	firstKey2, secondKey0, secondKey2, secondWord3 uint32
	// k0 and k1 are the key of round 3.
	k0, k1 uint32
}

// Places returns those of a step and a draw.
func (s Stream) Places(step uint32, draw Purpose) Places {
	// At the place 0, each word that depends on the place has just the part that does not.
	c0, c1, c2, _, k0, k1 := round(0, step, s.Run, uint32(draw), uint32(s.Seed), uint32(s.Seed>>32))
	d0, _, d2, d3, k0, k1 := round(c0, c1, 0, 0, k0, k1)
	return Places{firstKey2: c2, secondKey0: d0, secondKey2: d2, secondWord3: d3, k0: k0, k1: k1}
}

// Words is Stream.Words for a place.
func (p *Places) Words(place uint32) (c0, c1, c2, c3 uint32) {
	first := uint64(place) * Multiplier0
	second := uint64(uint32(first>>32)^p.firstKey2) * Multiplier1
	c0 = uint32(second>>32) ^ p.secondKey0
	c1 = uint32(second)
	c2 = uint32(first) ^ p.secondKey2
	c0, c1, c2, c3, k0, k1 := round(c0, c1, c2, p.secondWord3, p.k0, p.k1)
	c0, c1, c2, c3, k0, k1 = round(c0, c1, c2, c3, k0, k1)
	c0, c1, c2, c3, k0, k1 = round(c0, c1, c2, c3, k0, k1)
	c0, c1, c2, c3, k0, k1 = round(c0, c1, c2, c3, k0, k1)
	c0, c1, c2, c3, k0, k1 = round(c0, c1, c2, c3, k0, k1)
	c0, c1, c2, c3, k0, k1 = round(c0, c1, c2, c3, k0, k1)
	c0, c1, c2, c3, k0, k1 = round(c0, c1, c2, c3, k0, k1)
	c0, c1, c2, c3, _, _ = round(c0, c1, c2, c3, k0, k1)
	return c0, c1, c2, c3
}
