package contact

import "slices"

// An indexedSet is a sparse set of small numbers. Adding one, removing one and drawing one at random each take
// constant time.
type indexedSet struct {
	members []int32
	// positions has, for each number, its index in members plus 1, or 0 if it is no member.
	positions []int32
}

// reset makes an empty set for the numbers below a size.
func (s *indexedSet) reset(size int) {
	s.members = s.members[:0]
	s.positions = append(s.positions[:0], make([]int32, size)...)
}

// set adds a number or removes it. The last member takes the place of one that is removed. It is just small enough
// for the compiler to inline.
func (s *indexedSet) set(number int32, isMember bool) {
	position := s.positions[number]
	if isMember == (position != 0) {
		return
	}
	if isMember {
		s.members = append(s.members, number)
		s.positions[number] = int32(len(s.members))
		return
	}
	last := s.members[len(s.members)-1]
	s.members[position-1] = last
	s.positions[last] = position
	s.members = s.members[:len(s.members)-1]
	s.positions[number] = 0
}

// reorder puts the members in some order. It reports false, and does nothing, if the order has other numbers.
func (s *indexedSet) reorder(order []int32) bool {
	given := slices.Sorted(slices.Values(order))
	own := slices.Sorted(slices.Values(s.members))
	if !slices.Equal(given, own) {
		return false
	}
	s.members = order
	for i, number := range order {
		s.positions[number] = int32(i + 1)
	}
	return true
}
