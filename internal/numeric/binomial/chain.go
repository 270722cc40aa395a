package binomial

import (
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// A generation with fewer susceptibles and cases than these is drawn from tables, which then fit the
// 16 MiB that OpenGL promises for a storage block.
const (
	TabulatedSusceptibles = 1024
	TabulatedCases        = 256
)

// A Chain draws the generations of a Reed-Frost epidemic: Binomial(S, 1 - (1-p)^I).
type Chain struct {
	P      fixed.Probability
	Halves Halves
	// Small has 64 tables for each I: for S = 0..31, and for S = 0, 32, ... 992. Their draws add up.
	Small Tables
}

// NewChain makes the tables for an epidemic that starts with so many susceptibles and cases.
func NewChain(p fixed.Probability, halves Halves, susceptibles, cases int) *Chain {
	b := builder{Tables: make(Tables, 64*TabulatedCases)}
	for i := 1; i < TabulatedCases && i <= max(susceptibles, cases); i++ {
		most := susceptibles - i // these cases were susceptible
		if i == cases {
			most = susceptibles
		}
		chance := p.AtLeastOnce(uint32(i))
		for t := range 64 {
			if s := t % 32 << (t / 32 * 5); s <= most {
				b.add(64*i+t, s, chance.Float(), (fixed.Certain - chance).Float())
			}
		}
	}
	return &Chain{p, halves, b.Tables}
}

// Tabulated reports whether Next would take a generation from the tables.
func Tabulated(susceptibles, cases uint32) bool {
	return susceptibles < TabulatedSusceptibles && cases < TabulatedCases
}

// Next returns the cases of the generation after a step, in which there must be some.
func (c *Chain) Next(stream random.Stream, step, susceptibles, cases uint32) uint32 {
	if !Tabulated(susceptibles, cases) {
		return c.Halves.Draw(stream, 0, step, susceptibles, c.P.AtLeastOnce(cases))
	}
	r0, r1, r2, r3 := stream.Words(0, step, random.Binomial)
	return c.LookUp(susceptibles, cases, r0, r1, r2, r3)
}

// LookUp is Next for a tabulated generation, given its random block.
func (c *Chain) LookUp(susceptibles, cases, r0, r1, r2, r3 uint32) uint32 {
	return c.Small.draw(int(64*cases+susceptibles%32), r0, r1) + c.Small.draw(int(64*cases+32+susceptibles/32), r2, r3)
}
