package cpu

import (
	"math"
	"math/bits"
)

// A calendar is a priority queue for times that never lie before the last one taken: a radix heap. The bits
// of a positive float sort as it does. An entry lies in the bucket of the highest 6-bit digit in which it
// differs from the last time, so it is moved only two or three times, where a binary heap would make a
// dozen comparisons that no processor can predict.
type calendar struct {
	last     uint64
	levels   uint           // which have entries
	occupied [11]uint64     // which buckets of each level have
	buckets  [11][64][]date // by level and digit
	// soon has the few entries that the last pop found to be next, until the next push or pop.
	soon []date
}

type date struct {
	time uint64
	node int32
}

func (c *calendar) reset() {
	for level, occupied := range c.occupied {
		for ; occupied != 0; occupied &= occupied - 1 {
			bucket := &c.buckets[level][bits.TrailingZeros64(occupied)]
			*bucket = (*bucket)[:0]
		}
	}
	c.last, c.levels, c.occupied = 0, 0, [11]uint64{}
}

func (c *calendar) push(time float64, node int32) { c.file(date{math.Float64bits(time), node}) }

func (c *calendar) file(d date) {
	level := uint(bits.Len64(d.time^c.last|1)-1) / 6
	digit := d.time >> (6 * level & 63) & 63
	c.buckets[level][digit] = append(c.buckets[level][digit], d)
	c.occupied[level] |= 1 << digit
	c.levels |= 1 << level
}

// pop takes out the earliest entry, unless that lies after a time.
func (c *calendar) pop(until float64) (time float64, node int32, found bool) {
	if c.levels == 0 {
		return 0, 0, false
	}
	level := bits.TrailingZeros(c.levels)
	digit := bits.TrailingZeros64(c.occupied[level]) & 63
	bucket := c.buckets[level][digit]
	first, earliest := 0, bucket[0].time
	for i := 1; i < len(bucket) && level != 0; i++ { // on level 0 all are the same
		sooner := int(int64(bucket[i].time-earliest) >> 63)
		first, earliest = first^(first^i)&sooner, min(earliest, bucket[i].time)
	}
	if time, node = math.Float64frombits(earliest), bucket[first].node; time > until {
		return 0, 0, false
	}
	bucket[first], c.last = bucket[len(bucket)-1], earliest
	if bucket = bucket[:len(bucket)-1]; level == 0 && len(bucket) > 0 {
		c.buckets[0][digit] = bucket
		return time, node, true
	}
	if c.occupied[level] &^= 1 << digit; c.occupied[level] == 0 {
		c.levels &^= 1 << level
	}
	// The rest of the bucket now differs from the last time only in lower digits.
	if len(bucket) < 64 {
		c.soon = bucket
	}
	for _, d := range bucket {
		c.file(d)
	}
	// Large buckets are let go, or their memory would add up as time passes through them.
	if c.buckets[level][digit] = bucket[:0]; cap(bucket) > 1<<13 {
		c.buckets[level][digit] = nil
	}
	return time, node, true
}
