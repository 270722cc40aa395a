package network

import "slices"

// A StateSet is some states, in a form that bit planes match quickly.
type StateSet []StateBlock

// A StateBlock is the states that differ from First only in so many of their lowest binary digits.
type StateBlock struct{ First, Digits int }

// SetOf returns the set of some states. It merges a block with the one before for as long as they are two halves of one.
func SetOf(states ...int) StateSet {
	var blocks StateSet
	for _, state := range slices.Compact(slices.Sorted(slices.Values(states))) {
		block := StateBlock{First: state}
		for len(blocks) > 0 {
			otherHalf := StateBlock{block.First ^ 1<<block.Digits, block.Digits}
			if blocks[len(blocks)-1] != otherHalf {
				break
			}
			blocks = blocks[:len(blocks)-1]
			block = StateBlock{otherHalf.First, block.Digits + 1}
		}
		blocks = append(blocks, block)
	}
	return blocks
}
