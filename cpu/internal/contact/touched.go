package contact

import (
	"iter"
	"slices"
)

// touchedNodes lists the nodes that a run has placed, painted or moved. Every other node is in the background state, with
// a sojourn that never ends. Starting a run and scheduling its events pass over those, and so cost what the outbreak touches.
type touchedNodes struct {
	// list may have a node several times. Once it is full, it stands for all the nodes.
	list  []int32
	nodes int
}

// newTouchedNodes makes room for so few nodes that sorting them is quicker than visiting all.
func newTouchedNodes(nodes int) touchedNodes {
	const nodesPerEntry = 16
	return touchedNodes{list: make([]int32, 0, nodes/nodesPerEntry), nodes: nodes}
}

func (t *touchedNodes) add(v int32) {
	if !t.isAll() {
		t.list = append(t.list, v)
	}
}

func (t *touchedNodes) addAll()     { t.list = t.list[:cap(t.list)] }
func (t *touchedNodes) isAll() bool { return len(t.list) == cap(t.list) }
func (t *touchedNodes) clear()      { t.list = t.list[:0] }

// ascending yields each node once, in order, for the draws depend on that.
func (t *touchedNodes) ascending() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		all := t.isAll()
		count := t.nodes
		if !all {
			slices.Sort(t.list)
			t.list = slices.Compact(t.list)
			count = len(t.list)
		}
		for i := range count {
			v := int32(i)
			if !all {
				v = t.list[i]
			}
			if !yield(v) {
				return
			}
		}
	}
}
