package binomial

import (
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// A generation with fewer susceptibles and cases than these is drawn from tables, which then fit the
// 16 MiB that OpenGL promises for a storage block.
const (
	TabulatedSusceptibles = base * base
	TabulatedCases        = 256
)

// A tabulated number of susceptibles is written as two digits in base 32, with a table for each value of each digit.
const (
	base           = 32
	tablesPerCases = 2 * base
)

// A Chain draws the generations of a Reed-Frost epidemic, which is a chain binomial: S susceptibles and I cases give
// Binomial(S, 1 - (1-P)^I) cases in the next generation.
type Chain struct {
	// P is the probability that one case infects one susceptible.
	P fixed.Probability
	// Halves draws the generations that are not tabulated.
	Halves Halves
	// Small has 64 tables for each I: for S = 0..31, and for S = 0, 32, ... 992. Binomials of one probability add up
	// to a binomial, so a draw from each half gives any S below 1024.
	Small Tables
}

// NewChain makes the tables for an epidemic that starts with so many susceptibles and cases. It leaves out those of
// states that the epidemic cannot reach.
func NewChain(p fixed.Probability, halves Halves, susceptibles, cases int) *Chain {
	b := builder{Tables: make(Tables, tablesPerCases*TabulatedCases)}
	mostCases := min(max(susceptibles, cases), TabulatedCases-1)
	for i := 1; i <= mostCases; i++ {
		// After the first generation, the i cases have come out of the susceptibles.
		mostSusceptibles := susceptibles - i
		if i == cases {
			mostSusceptibles = susceptibles
		}
		infection := p.AtLeastOnce(uint32(i))
		escape := fixed.Certain - infection
		for t := range tablesPerCases {
			s := t
			if t >= base {
				s = (t - base) * base
			}
			if s <= mostSusceptibles {
				b.add(tablesPerCases*i+t, s, infection.Float(), escape.Float())
			}
		}
	}
	return &Chain{P: p, Halves: halves, Small: b.Tables}
}

// Tabulated reports whether Next would take a generation from the tables.
func Tabulated(susceptibles, cases uint32) bool {
	return susceptibles < TabulatedSusceptibles && cases < TabulatedCases
}

// Next draws the cases of the next generation from the state at a time step, which must have at least one case.
func (c *Chain) Next(stream random.Stream, step, susceptibles, cases uint32) uint32 {
	if !Tabulated(susceptibles, cases) {
		return c.Halves.Draw(stream, 0, step, susceptibles, c.P.AtLeastOnce(cases))
	}
	r0, r1, r2, r3 := stream.Words(0, step, random.Binomial)
	return c.LookUp(susceptibles, cases, r0, r1, r2, r3)
}

// LookUp is Next for a tabulated generation, given its random block.
func (c *Chain) LookUp(susceptibles, cases, r0, r1, r2, r3 uint32) uint32 {
	lowDigit := c.Small.draw(int(tablesPerCases*cases+susceptibles%base), r0, r1)
	highDigit := c.Small.draw(int(tablesPerCases*cases+base+susceptibles/base), r2, r3)
	return lowDigit + highDigit
}

// A FastChain draws the same generations as a Chain does, with the fast sampler and so from other random numbers.
type FastChain struct {
	// Escape has the powers of 1-P.
	Escape *fixed.Powers
}

// NewFastChain makes the table for an epidemic that starts with so many susceptibles and cases.
func NewFastChain(p fixed.Probability, susceptibles, cases int) FastChain {
	return FastChain{Escape: fixed.NewPowers(p, uint32(max(susceptibles, cases)))}
}

// Next draws the cases of the next generation from the state at a time step.
func (c FastChain) Next(stream random.Stream, step, susceptibles, cases uint32) uint32 {
	return Draw(Address{Stream: stream, Step: step}, susceptibles, c.Escape.AtLeastOnce(cases))
}
