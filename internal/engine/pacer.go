package engine

import "time"

// spanTime is about how long one call of Advance takes. It bounds how long an interruption waits.
const spanTime = 100 * time.Millisecond

// LongestSpan is the time past which a call has taken too long.
const LongestSpan = 2 * spanTime

// A Pacer chooses how many steps to ask of a kernel at once, by doubling and halving.
type Pacer struct {
	// Steps is the present choice, which stays from Least to Most.
	Steps, Least, Most int
	// Watched halves the time aimed for, since a user's controls wait for the end of a span.
	Watched bool
}

// Observe takes in how long some steps took.
func (p *Pacer) Observe(steps int, spent time.Duration) {
	if p.Watched {
		spent *= 2
	}
	switch {
	case spent < spanTime/2 && steps == p.Steps:
		p.Steps = min(2*p.Steps, p.Most)
	case spent > LongestSpan:
		p.Steps = max(p.Steps/2, p.Least)
	}
}
