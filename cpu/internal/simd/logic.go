package simd

import "github.com/epigpu/epigpu/internal/state/planes"

// Logic does Boolean algebra on masks and planes, with the kernels Match and Assign. It is for one goroutine.
type Logic struct {
	Kernels Set
	// The kernels' arguments are kept here so that a call allocates nothing.
	matchArgs  Match
	assignArgs Assign
}

// OnePlane treats a mask as numbers of one binary digit.
func OnePlane(mask []uint64) Planes { return Planes{Words: mask, Depth: 1} }

// Match sets out to those cells of among whose number is value.
func (l *Logic) Match(out, among []uint64, numbers Planes, value int) {
	m := &l.matchArgs
	m.Planes = numbers
	m.Depth = min(numbers.Depth, planes.MaxDepth)
	m.Out = out
	m.Among = among
	m.Value = value
	l.Kernels.Match(m)
	if numbers.Depth > planes.MaxDepth {
		higher := Planes{Words: numbers.Words[m.Depth*numbers.Span:], Span: numbers.Span, Depth: numbers.Depth - m.Depth}
		l.Match(out, out, higher, value>>m.Depth)
	}
}

// Assign gives the marked cells the number value.
func (l *Logic) Assign(numbers Planes, marked []uint64, value int) {
	a := &l.assignArgs
	a.Planes = numbers
	a.Marked = marked
	a.Value = value
	l.Kernels.Assign(a)
}

// Increment adds 1 to the numbers of the marked cells, with a ripple-carry adder. It overwrites marked, and scratch,
// which must be as long.
func (l *Logic) Increment(numbers Planes, marked, scratch []uint64) {
	carry, nextCarry := marked, scratch
	for p := range numbers.Depth {
		plane := numbers.Words[p*numbers.Span:]
		l.Intersect(nextCarry, carry, plane)
		l.Include(plane, carry)
		l.Exclude(plane, nextCarry)
		carry, nextCarry = nextCarry, carry
	}
}

// Intersect is out = a & b.
func (l *Logic) Intersect(out, a, b []uint64) { l.Match(out, a, OnePlane(b), 1) }

// Include is mask |= cells.
func (l *Logic) Include(mask, cells []uint64) { l.Assign(OnePlane(mask), cells, 1) }

// Exclude is mask &^= cells.
func (l *Logic) Exclude(mask, cells []uint64) { l.Assign(OnePlane(mask), cells, 0) }
