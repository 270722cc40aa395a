package network

import "github.com/epigpu/epigpu/cpu/internal/simd"

// A nodeField holds a number for each lane of each node, as bit planes. With one plane it is a mask.
//
// The kernels need the nodes of a batch side by side. So a caller gathers the batch, works on it, and scatters it back.
// Neither copies anything if the batch is contiguous.
type nodeField struct {
	simd.Planes
	// gathered has the copy of a batch that is not contiguous.
	gathered simd.Planes
}

func newNodeField(nodes, depth int) nodeField {
	return nodeField{Planes: simd.NewPlanes(simd.Pad(nodes), depth), gathered: simd.NewPlanes(batchNodes, depth)}
}

// gather returns the numbers of a batch. A caller that changes them must then call scatter.
func (f *nodeField) gather(b *batch) simd.Planes {
	if b.contiguous {
		return simd.Planes{Words: f.Words[b.node(0):], Span: f.Span, Depth: f.Depth}
	}
	for p := range f.Depth {
		from := f.Words[p*f.Span:]
		to := f.gathered.Words[p*batchNodes:]
		for i, line := range b.lines {
			copyLine(to[i*lineNodes:], from[int(line)*lineNodes:])
		}
	}
	return f.gathered
}

// gatherMask is gather for a field of one plane.
func (f *nodeField) gatherMask(b *batch) []uint64 { return f.gather(b).Words[:b.words()] }

// maskToOverwrite is gatherMask for a caller that will write every word, and so needs no copy of the old ones.
func (f *nodeField) maskToOverwrite(b *batch) []uint64 {
	if b.contiguous {
		return f.gatherMask(b)
	}
	return f.gathered.Words[:b.words()]
}

// scatter writes the numbers of a batch back.
func (f *nodeField) scatter(b *batch) {
	if b.contiguous {
		return
	}
	for p := range f.Depth {
		from := f.gathered.Words[p*batchNodes:]
		to := f.Words[p*f.Span:]
		for i, line := range b.lines {
			copyLine(to[int(line)*lineNodes:], from[i*lineNodes:])
		}
	}
}

// erase clears a batch in a field of one plane.
func (f *nodeField) erase(b *batch) {
	clear(f.maskToOverwrite(b))
	f.scatter(b)
}

// copyLine goes through a variable so that the compiler need not allow for overlap, and copies with no call.
func copyLine(to, from []uint64) {
	line := [lineNodes]uint64(from)
	*(*[lineNodes]uint64)(to) = line
}

// numberAt returns the number in one lane of word i of some planes.
func numberAt(numbers simd.Planes, i, lane int) (number int) {
	for p := range numbers.Depth {
		number |= int(numbers.Words[p*numbers.Span+i]>>lane&1) << p
	}
	return number
}

// setNumberAt is the inverse of numberAt.
func setNumberAt(numbers simd.Planes, i, lane, number int) {
	for p := range numbers.Depth {
		word := &numbers.Words[p*numbers.Span+i]
		*word = *word&^(1<<lane) | uint64(number>>p&1)<<lane
	}
}

// setNumber gives word i of some planes one number in all lanes.
func setNumber(numbers simd.Planes, i, number int) {
	for p := range numbers.Depth {
		numbers.Words[p*numbers.Span+i] = -uint64(number >> p & 1) // Negation copies the digit to all lanes.
	}
}
