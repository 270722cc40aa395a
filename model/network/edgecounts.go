package network

// pairKey packs an unordered pair of nodes into one number, with the lower node in the high half.
func pairKey(a, b int32) int64 { return int64(min(a, b))<<32 | int64(max(a, b)) }

// pairOfKey undoes pairKey.
func pairOfKey(key int64) (lower, higher int) { return int(key >> 32), int(int32(key)) }

// edgeCounts says how many edges join each pair of nodes, by its pairKey.
type edgeCounts map[int64]int32

// bytesPerCount is the most that an entry of edgeCounts takes, in a map that has just grown.
const bytesPerCount = 40

func (g *generation) countEdges() edgeCounts {
	counts := make(edgeCounts, len(g.From))
	for edge, from := range g.From {
		counts.add(from, g.To[edge])
	}
	return counts
}

func (counts edgeCounts) between(a, b int32) int32 { return counts[pairKey(a, b)] }

func (counts edgeCounts) add(a, b int32) { counts[pairKey(a, b)]++ }

func (counts edgeCounts) remove(a, b int32) {
	key := pairKey(a, b)
	counts[key]--
	if counts[key] == 0 {
		delete(counts, key)
	}
}
