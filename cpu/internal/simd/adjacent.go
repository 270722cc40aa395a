package simd

// Adjacent holds the arguments of the kernel that lists the neighbors of some nodes of a graph, node after node. It
// stops before a node whose neighbors do not fit.
//
// The vector kernels copy a whole vector of neighbors at a time, and so need no loop of varying length for most nodes.
// They also prefetch the neighbors of the nodes that are soon to come.
type Adjacent struct {
	// The neighbors of node v are Neighbors[Starts[v]:Starts[v+1]].
	Starts    []uint32
	Neighbors []int32
	// There may be any number of Nodes but 0.
	Nodes []int32
	// The list goes to Out, whose capacity must exceed its length by AdjacentSlack.
	Out []int32
	// Taken receives the number of nodes whose neighbors are listed, and Length the number of those.
	Taken, Length int
}

// AdjacentSlack is how far the kernel may write past the end of its list.
const AdjacentSlack = filterVector

func adjacent(a *Adjacent) {
	taken, length := 0, 0
	for _, v := range a.Nodes {
		neighbors := a.Neighbors[a.Starts[v]:a.Starts[v+1]]
		if length+len(neighbors) > len(a.Out) {
			break
		}
		length += copy(a.Out[length:], neighbors)
		taken++
	}
	a.Taken = taken
	a.Length = length
}
