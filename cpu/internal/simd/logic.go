package simd

// Logic calls the kernels that combine arrays of bits. Their arguments live here so that a call allocates nothing.
type Logic struct {
	Kernels   Set
	matching  Match
	assigning Assign
}

func onePlane(words []uint64) Planes { return Planes{Words: words, Depth: 1} }

// Match sets out to those among some bits whose number is a value.
func (l *Logic) Match(out, among []uint64, numbers Planes, value int) {
	m := &l.matching
	m.Planes = numbers
	m.Out = out
	m.Among = among
	m.Value = value
	l.Kernels.Match(m)
}

// Assign gives the marked bits a number.
func (l *Logic) Assign(numbers Planes, marked []uint64, value int) {
	a := &l.assigning
	a.Planes = numbers
	a.Marked = marked
	a.Value = value
	l.Kernels.Assign(a)
}

// Increment adds 1 to the numbers of the marked bits. It overwrites the marks, and as many spare words.
func (l *Logic) Increment(numbers Planes, marked, spare []uint64) {
	for p := range numbers.Depth {
		plane := numbers.Words[p*numbers.Span:]
		l.Both(spare, marked, plane)
		l.Include(plane, marked)
		l.Exclude(plane, spare)
		marked, spare = spare, marked
	}
}

// Both sets out to the bits that are in a and in b.
func (l *Logic) Both(out, a, b []uint64) { l.Match(out, a, onePlane(b), 1) }

// Include sets some more bits.
func (l *Logic) Include(to, more []uint64) { l.Assign(onePlane(to), more, 1) }

// Exclude clears some bits.
func (l *Logic) Exclude(from, less []uint64) { l.Assign(onePlane(from), less, 0) }

// NewPlanes returns so many planes of some length, all 0.
func NewPlanes(length, depth int) Planes {
	return Planes{Words: Words(length * depth), Span: length, Depth: depth}
}
