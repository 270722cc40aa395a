package network

import "github.com/epigpu/epigpu/internal/plan"

// A segment has so few neighbors that their count has SegmentDigits binary digits.
const (
	SegmentDigits = 8
	SegmentLength = 1<<SegmentDigits - 1
)

// A Segment is some neighbors of a node.
type Segment struct {
	Node int32
	// Start and End are indices of the graph's Neighbors.
	Start, End uint32
}

// A Segmentation cuts the neighbors of every node into segments. A segment's index is its place in the random stream.
type Segmentation struct {
	// Segments has the first segment of each node, in order, and then all later ones.
	Segments []Segment
	// Later gives, for a node with several segments, the index of its second.
	Later map[int32]int32
}

var segmentation = plan.Derivation[Segmentation]{Derive: segment}

func segment(g *plan.Graph) Segmentation {
	s := Segmentation{Segments: make([]Segment, g.Nodes()), Later: map[int32]int32{}}
	for v := range int32(g.Nodes()) {
		first, end := g.Starts[v], g.Starts[v+1]
		s.Segments[v] = Segment{Node: v, Start: first, End: min(first+SegmentLength, end)}
		if end-first > SegmentLength {
			s.Later[v] = int32(len(s.Segments))
		}
		for start := first + SegmentLength; start < end; start += SegmentLength {
			s.Segments = append(s.Segments, Segment{Node: v, Start: start, End: min(start+SegmentLength, end)})
		}
	}
	return s
}
