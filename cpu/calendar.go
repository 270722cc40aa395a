package cpu

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// A calendar is a priority queue for times that never lie before the last one taken: a radix heap. The bits
// of a positive float sort as it does. An entry lies in the bucket of the highest digit in which it differs
// from a base, so it is moved only two or three times, where a binary heap would make a dozen comparisons
// that no processor can predict. The next few entries are taken out and sorted together.
type calendar struct {
	// ready[next:] has, in order, the entries before bound. The buckets have the rest.
	ready       []date
	next, limit int
	base, bound uint64

	levels   uint                                       // which have entries
	occupied [calendarLevels]uint64                     // which buckets of each level have
	buckets  [calendarLevels][1 << calendarDigit][]date // by level and digit
}

const (
	calendarDigit  = 6
	calendarLevels = 62/calendarDigit + 1
	// A bucket of up to 2^sortedBits entries is sorted, and a larger one is split.
	sortedBits  = 4
	enoughReady = 48
)

type date struct {
	time uint64
	node int32
}

// compare settles ties by node, so that the order owes nothing to the queue's past.
func (d date) compare(other date) int {
	return cmp.Or(cmp.Compare(d.time, other.time), cmp.Compare(d.node, other.node))
}

func (c *calendar) reset() {
	for level, occupied := range c.occupied {
		for ; occupied != 0; occupied &= occupied - 1 {
			bucket := &c.buckets[level][bits.TrailingZeros64(occupied)]
			*bucket = (*bucket)[:0]
		}
	}
	c.ready, c.next, c.base, c.bound, c.levels, c.occupied = c.ready[:0], 0, 0, 0, 0, [calendarLevels]uint64{}
}

func (c *calendar) push(time float64, node int32) {
	if d := (date{math.Float64bits(time), node}); d.time >= c.bound {
		c.file(d)
	} else {
		c.insert(d)
	}
}

func (c *calendar) file(d date) {
	level := uint(bits.Len64(d.time^c.base|1)-1) / calendarDigit
	digit := d.time >> (calendarDigit * level & 63) % (1 << calendarDigit)
	c.buckets[level][digit] = append(c.buckets[level][digit], d)
	c.occupied[level] |= 1 << digit
	c.levels |= 1 << level
}

func (c *calendar) insert(d date) {
	i := len(c.ready)
	for c.ready = append(c.ready, d); i > c.next && c.ready[i-1].time >= d.time && c.ready[i-1].compare(d) > 0; i-- {
		c.ready[i] = c.ready[i-1]
	}
	// If the bound was set while entries were few, and they have grown many, all are filed afresh.
	if c.ready[i] = d; len(c.ready) > c.limit {
		all := slices.Clone(c.ready[c.next:])
		for level := range c.buckets {
			all = append(all, slices.Concat(c.buckets[level][:]...)...)
		}
		c.reset()
		for _, d := range all {
			c.file(d)
		}
	}
}

// refill makes the next entries ready, once the last are used up. It makes none only if there are none.
func (c *calendar) refill() {
	c.ready, c.next = c.ready[:0], 0
	for c.levels != 0 && len(c.ready) < enoughReady {
		level := bits.TrailingZeros(c.levels)
		digit := bits.TrailingZeros64(c.occupied[level])
		bucket := c.buckets[level][digit]
		large := len(bucket) > 1<<sortedBits
		if large && len(c.ready) > 0 {
			break
		}
		if c.occupied[level] &^= 1 << digit; c.occupied[level] == 0 {
			c.levels &^= 1 << level
		}
		switch {
		case level == 0 || len(bucket) == 1: // all at one time
			c.ready = append(c.ready, bucket...)
		case !large:
			c.ready = appendSorted(c.ready, bucket)
		default:
			c.base = bucket[0].time &^ (1<<(calendarDigit*level) - 1)
			for _, d := range bucket {
				c.file(d)
			}
		}
		// Large buckets are let go, or their memory would add up as time passes through them.
		if c.buckets[level][digit] = bucket[:0]; cap(bucket) > 1<<13 {
			c.buckets[level][digit] = nil
		}
	}
	for i := 1; i < len(c.ready); i++ {
		if c.ready[i-1].time == c.ready[i].time {
			slices.SortFunc(c.ready, date.compare)
			break
		}
	}
	if n := len(c.ready); n > 0 {
		c.bound, c.limit = c.ready[n-1].time+1, 2*n+256
	}
}

// appendSorted puts each entry of a small bucket after as many as are earlier, which takes no branch. The
// entries share their highest bits, whose place can hold an index that keeps them distinct.
func appendSorted(sorted, bucket []date) []date {
	var room [1 << sortedBits]uint64
	keys, first := room[:len(bucket)], len(sorted)
	for i, d := range bucket {
		keys[i] = d.time<<sortedBits | uint64(i)
	}
	sorted = append(sorted, bucket...)
	for i, key := range keys {
		rank := uint64(first)
		for _, other := range keys {
			_, earlier := bits.Sub64(other, key, 0)
			rank += earlier
		}
		sorted[rank] = bucket[i]
	}
	return sorted
}
