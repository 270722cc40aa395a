package contact

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/epigpu/epigpu/internal/base/memory"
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
	buckets  [calendarLevels][1 << calendarDigit]bucket // by level and digit
	// spare lists the pages not in use. The last one freed is the first taken, while it is still in the cache.
	spare *page
	pages int
}

const (
	calendarDigit  = 6
	calendarLevels = 62/calendarDigit + 1
	// A bucket of one page is sorted, and a larger one is split.
	pageBits    = 4
	pageSize    = 1<<pageBits - 1
	enoughReady = 48
)

type date struct {
	time uint64
	node int32
}

// A bucket is a list of pages, all full but the newest.
type bucket struct {
	newest *page
	room   uint // what is free of it, at its front
}

type page struct {
	older *page
	dates [pageSize]date
}

// compare settles ties by node, so that the order owes nothing to the queue's past.
func (d date) compare(other date) int {
	return cmp.Or(cmp.Compare(d.time, other.time), cmp.Compare(d.node, other.node))
}

func (c *calendar) reset() { c.drain(func([]date) {}) }

// drain empties the calendar, and shows a function all that was waiting.
func (c *calendar) drain(show func([]date)) {
	show(c.ready[c.next:])
	for c.levels != 0 {
		for b := c.take(c.earliest()); b.newest != nil; b = c.turn(b) {
			show(b.dates())
		}
	}
	c.ready = c.ready[:0]
	c.next = 0
	c.base = 0
	c.bound = 0
}

func (c *calendar) earliest() (level, digit int) {
	level = bits.TrailingZeros(c.levels)
	return level, bits.TrailingZeros64(c.occupied[level])
}

func (c *calendar) take(level, digit int) (b bucket) {
	c.occupied[level] &^= 1 << (digit & 63)
	if c.occupied[level] == 0 {
		c.levels &^= 1 << (level & 63)
	}
	b, c.buckets[level][digit] = c.buckets[level][digit], bucket{}
	return b
}

// dates returns the entries of the newest page.
func (b bucket) dates() []date { return b.newest.dates[b.room:] }

// turn frees the newest page of a bucket, and returns the rest.
func (c *calendar) turn(b bucket) bucket {
	older := b.newest.older
	b.newest.older, c.spare = c.spare, b.newest
	return bucket{newest: older}
}

func (c *calendar) add(b *bucket, d date) {
	if b.room == 0 {
		c.extend(b)
	}
	b.room--
	b.newest.dates[b.room] = d
}

// extend gives a bucket a new page. If none is spare it makes a quarter as many again, side by side.
func (c *calendar) extend(b *bucket) {
	if c.spare == nil {
		pages := memory.Make[page](64 + c.pages/4)
		for i := range pages {
			pages[i].older, c.spare = c.spare, &pages[i]
		}
		c.pages += len(pages)
	}
	fresh := c.spare
	c.spare, fresh.older = fresh.older, b.newest
	*b = bucket{fresh, pageSize}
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
	c.add(&c.buckets[level][digit], d)
	c.occupied[level] |= 1 << digit
	c.levels |= 1 << level
}

func (c *calendar) insert(d date) {
	i := len(c.ready)
	for c.ready = append(c.ready, d); i > c.next && c.ready[i-1].time >= d.time && c.ready[i-1].compare(d) > 0; i-- {
		c.ready[i] = c.ready[i-1]
	}
	// If the bound was set while entries were few, and they have grown many, all are filed afresh.
	c.ready[i] = d
	if len(c.ready) > c.limit {
		var all []date
		c.drain(func(dates []date) { all = append(all, dates...) })
		for _, d := range all {
			c.file(d)
		}
	}
}

// refill makes the next entries ready, once the last are used up. It makes none only if there are none.
func (c *calendar) refill() {
	c.ready, c.next = c.ready[:0], 0
	for c.levels != 0 && len(c.ready) < enoughReady {
		level, digit := c.earliest()
		large := c.buckets[level][digit].newest.older != nil
		if large && len(c.ready) > 0 {
			break
		}
		b := c.take(level, digit)
		if large && level > 0 {
			c.split(b, level)
			continue
		}
		for ; b.newest != nil; b = c.turn(b) { // at the lowest level, all have one time
			c.ready = appendSorted(c.ready, b.dates())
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

// split spreads the earliest bucket over the level below. Those whose digit there is the base's own belong
// lower still, but they are the next to be taken.
func (c *calendar) split(b bucket, level int) {
	c.base = b.dates()[0].time &^ (1<<(calendarDigit*level) - 1)
	below := &c.buckets[level-1]
	shift := calendarDigit * (level - 1)
	occupied := uint64(0)
	for ; b.newest != nil; b = c.turn(b) {
		for _, d := range b.dates() {
			digit := d.time >> (shift & 63) % (1 << calendarDigit)
			c.add(&below[digit], d)
			occupied |= 1 << digit
		}
	}
	c.occupied[level-1] = occupied
	c.levels |= 1 << (level - 1)
}

// appendSorted puts each entry of a page after as many as are earlier, which takes no branch. The
// entries share their highest bits, whose place can hold an index that keeps them distinct.
func appendSorted(sorted, dates []date) []date {
	var room [1 << pageBits]uint64
	keys, first := room[:len(dates)], len(sorted)
	for i, d := range dates {
		keys[i] = d.time<<pageBits | uint64(i)
	}
	sorted = slices.Grow(sorted, len(dates))[:first+len(dates)]
	for i, key := range keys {
		rank := uint64(first)
		for _, other := range keys {
			_, earlier := bits.Sub64(other, key, 0)
			rank += earlier
		}
		sorted[rank] = dates[i]
	}
	return sorted
}
