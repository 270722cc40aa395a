package simd

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// Node v has v neighbors, so every degree from 0 to 69 occurs.
func TestAdjacentListsAsManyNodesAsFit(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels Set, source *rand.Rand) {
		const nodes, untouched = 70, -1
		args := Adjacent{Starts: []uint32{0}}
		for v, shuffled := range source.Perm(nodes) {
			for range v {
				args.Neighbors = append(args.Neighbors, source.Int32())
			}
			args.Starts = append(args.Starts, uint32(len(args.Neighbors)))
			args.Nodes = append(args.Nodes, int32(shuffled))
		}
		for _, room := range []int{0, 100, len(args.Neighbors) - 1, len(args.Neighbors)} {
			var want []int32
			taken := 0
			for _, v := range args.Nodes {
				if len(want)+int(v) > room {
					break
				}
				want = append(want, args.Neighbors[args.Starts[v]:][:v]...)
				taken++
			}
			memory := slices.Repeat([]int32{untouched}, room+AdjacentSlack+1)
			args.Out = memory[:room]
			kernels.Adjacent(&args)
			if args.Taken != taken || !slices.Equal(args.Out[:args.Length], want) || memory[len(memory)-1] != untouched {
				t.Errorf("with room for %d, %d nodes give %v, want %d and %v", room, args.Taken, memory, taken, want)
			}
		}
	})
}
