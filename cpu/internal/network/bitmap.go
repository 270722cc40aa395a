package network

import (
	"math/bits"
	"slices"
)

// A bitmap is a set of nodes, with a bit for each.
type bitmap []uint64

// at returns 1 for a member, and else 0.
func (b bitmap) at(node int32) int { return int(b[uint32(node)/64] >> (uint32(node) % 64) & 1) }

func (b bitmap) flip(node int32) { b[uint32(node)/64] ^= 1 << (uint32(node) % 64) }

// flipAll flips some nodes, of which no two may be the same.
func (b bitmap) flipAll(nodes []int32) {
	for _, node := range nodes {
		b.flip(node)
	}
}

// count returns how many of some nodes are members.
func (b bitmap) count(nodes []int32) (members int) {
	for _, node := range nodes {
		members += b.at(node)
	}
	return members
}

// appendOnes adds to a list the position of each 1 in a word, counted from first.
func appendOnes(list []int32, first int, word uint64) []int32 {
	for ; word != 0; word &= word - 1 {
		list = append(list, int32(first+bits.TrailingZeros64(word)))
	}
	return list
}

// withRoom returns a list that is longer by so many items, whose values mean nothing.
//
// The loops that filter into such a list have no branch, because none could be predicted. They write every item at the
// end of those that are kept, and then add 0 or 1 to their number.
func withRoom[T any](list []T, more int) []T { return slices.Grow(list, more)[:len(list)+more] }
