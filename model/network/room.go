package network

import (
	"bufio"
	"cmp"
	"io"

	"github.com/epigpu/epigpu/internal/base/memory"
)

// A guard keeps a reader of files within the free memory. Once it has refused, it refuses everything.
type guard struct {
	refusal error
}

// reserve reports whether so many more bytes fit.
func (g *guard) reserve(bytes int) bool {
	if g.refusal == nil {
		g.refusal = memory.Check(bytes)
	}
	return g.refusal == nil
}

// watch calls read with a source that fails once the memory runs short. growth returns what it would take
// to move all the slices that read is filling into larger ones.
func (g *guard) watch(source io.Reader, growth func() int, read func(*bufio.Reader) error) error {
	err := read(bufio.NewReaderSize(&watchedReader{guard: g, source: source, growth: growth}, 1<<16))
	return cmp.Or(g.refusal, err) // A parser sees only that its input stopped.
}

// A watchedReader checks the memory after each stretch of text, so that its parser need not do so for each row.
type watchedReader struct {
	*guard
	source io.Reader
	growth func() int

	unchecked  int
	lastGrowth int
	// pending is the text read since the graph last grew, which a parser may be holding as one token.
	pending int
}

func (w *watchedReader) Read(p []byte) (int, error) {
	// A stretch can name half a million new nodes.
	const stretch, bytesForStretch = 2 << 20, 96 << 20
	if w.unchecked >= stretch {
		growth := w.growth()
		if growth != w.lastGrowth {
			w.pending = 0
		}
		w.pending += w.unchecked
		w.unchecked = 0
		w.lastGrowth = growth
		w.reserve(bytesForStretch + growth + 4*w.pending)
	}
	if w.refusal != nil {
		return 0, w.refusal
	}
	n, err := w.source.Read(p)
	w.unchecked += n
	return n, err
}

// growth returns the bytes that it would take to enlarge the builder's slices. A large slice grows by a quarter.
func (b *builder) growth() int {
	const bytesOfEdge, bytesOfNode = 4 + 4 + 8, 16 + 4
	return (bytesOfEdge*len(b.From) + 4*len(b.twoWay) + bytesOfNode*len(b.declared)) * 5 / 4
}

// checkRoomToMerge refuses a graph whose Adjacency would not fit, since Simple and Traffic cannot refuse.
func (g *Graph) checkRoomToMerge(willBeWeighted bool) error {
	bytesOfEdge := 2 * 4
	if g.Weights != nil || willBeWeighted {
		bytesOfEdge += 2*8 + 16 // The 16 are for sorting the list of a hub, which may have all the edges.
	}
	if willBeWeighted {
		bytesOfEdge += 8
	}
	return memory.Check(bytesOfEdge*len(g.From) + 4*g.Nodes)
}
