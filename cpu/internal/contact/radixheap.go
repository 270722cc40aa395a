package contact

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/epigpu/epigpu/internal/base/memory"
)

// A radixHeap is a priority queue for events whose times never lie before the last one taken.
//
// The bits of a positive float sort as the float does, so they serve as the key. An event lies in the bucket of the
// highest digit in which its key differs from a base. It is thus moved only two or three times, where a binary heap
// would make a dozen comparisons that no processor can predict. The next few events are taken out and sorted together.
type radixHeap struct {
	// ready[next:] has, in order, the events whose keys are below bound. The buckets have the rest.
	ready []event
	next  int
	// maxReady is the length of ready past which inserting into it is too slow.
	maxReady    int
	base, bound uint64

	// occupiedLevels has a bit for each level that has events, and occupiedBuckets one for each such bucket of a level.
	occupiedLevels  uint
	occupiedBuckets [radixLevels]uint64
	// buckets are indexed by level and then by digit.
	buckets [radixLevels][radix]bucket
	// freePages lists the pages not in use. The last one freed is the first taken, while it is still in the cache.
	freePages *page
	pageCount int
}

const (
	digitBits = 6
	radix     = 1 << digitBits
	// The levels cover bits 0 to 62 of a key. Bit 63 is the sign.
	radixLevels = 62/digitBits + 1
	// A bucket of one page is sorted, and a larger one is split.
	pageBits = 4
	pageSize = 1<<pageBits - 1
	// refill stops once it has made enoughReady events ready.
	enoughReady = 48
)

// An event says that something is to happen to a node. Its key has the bits of the time.
type event struct {
	key  uint64
	node int32
}

// A bucket is a linked list of pages, all full but the newest.
type bucket struct {
	newest *page
	// free is the number of unused places in the newest page, which are at its front.
	free uint
}

type page struct {
	older  *page
	events [pageSize]event
}

// compare settles ties by node, so that the order does not depend on the queue's past.
func (e event) compare(other event) int {
	return cmp.Or(cmp.Compare(e.key, other.key), cmp.Compare(e.node, other.node))
}

func (h *radixHeap) reset() { h.drain(func([]event) {}) }

// drain empties the heap, and passes all its events to a function, in no order.
func (h *radixHeap) drain(visit func([]event)) {
	visit(h.ready[h.next:])
	for h.occupiedLevels != 0 {
		for b := h.takeBucket(h.earliestBucket()); b.newest != nil; b = h.freeNewestPage(b) {
			visit(b.newestEvents())
		}
	}
	h.ready = h.ready[:0]
	h.next = 0
	h.base = 0
	h.bound = 0
}

func (h *radixHeap) earliestBucket() (level, digit int) {
	level = bits.TrailingZeros(h.occupiedLevels)
	return level, bits.TrailingZeros64(h.occupiedBuckets[level])
}

// takeBucket removes a bucket from the heap. Here and below, the mask 63 spares a shift its check of range.
func (h *radixHeap) takeBucket(level, digit int) bucket {
	h.occupiedBuckets[level] &^= 1 << (digit & 63)
	if h.occupiedBuckets[level] == 0 {
		h.occupiedLevels &^= 1 << (level & 63)
	}
	b := h.buckets[level][digit]
	h.buckets[level][digit] = bucket{}
	return b
}

func (b bucket) newestEvents() []event { return b.newest.events[b.free:] }

// freeNewestPage returns the rest of the bucket.
func (h *radixHeap) freeNewestPage(b bucket) bucket {
	older := b.newest.older
	b.newest.older = h.freePages
	h.freePages = b.newest
	return bucket{newest: older}
}

func (h *radixHeap) addToBucket(b *bucket, e event) {
	if b.free == 0 {
		h.addPage(b)
	}
	b.free--
	b.newest.events[b.free] = e
}

// addPage gives a bucket an empty page. If none is free, it allocates a quarter as many again, side by side.
func (h *radixHeap) addPage(b *bucket) {
	if h.freePages == nil {
		pages := memory.Make[page](64 + h.pageCount/4)
		for i := range pages {
			pages[i].older = h.freePages
			h.freePages = &pages[i]
		}
		h.pageCount += len(pages)
	}
	empty := h.freePages
	h.freePages = empty.older
	empty.older = b.newest
	*b = bucket{newest: empty, free: pageSize}
}

func (h *radixHeap) push(time float64, node int32) {
	e := event{key: math.Float64bits(time), node: node}
	if e.key >= h.bound {
		h.pushToBuckets(e)
	} else {
		h.pushToReady(e)
	}
}

func (h *radixHeap) pushToBuckets(e event) {
	highestDifferingBit := uint(bits.Len64((e.key^h.base)|1) - 1)
	level := highestDifferingBit / digitBits
	digit := e.key >> (digitBits * level & 63) % radix
	h.addToBucket(&h.buckets[level][digit], e)
	h.occupiedBuckets[level] |= 1 << digit
	h.occupiedLevels |= 1 << level
}

// pushToReady is a step of insertion sort.
func (h *radixHeap) pushToReady(e event) {
	i := len(h.ready)
	h.ready = append(h.ready, e)
	// The test of the keys alone saves the last call of compare.
	for i > h.next && h.ready[i-1].key >= e.key && h.ready[i-1].compare(e) > 0 {
		h.ready[i] = h.ready[i-1]
		i--
	}
	h.ready[i] = e
	// The bound may have been set while events were few and far apart. If they have grown many, all go back to buckets.
	if len(h.ready) > h.maxReady {
		var all []event
		h.drain(func(events []event) { all = append(all, events...) })
		for _, e := range all {
			h.pushToBuckets(e)
		}
	}
}

// refill makes the next events ready, once the last are used up. It makes none ready only if the heap is empty.
func (h *radixHeap) refill() {
	h.ready = h.ready[:0]
	h.next = 0
	for h.occupiedLevels != 0 && len(h.ready) < enoughReady {
		level, digit := h.earliestBucket()
		severalPages := h.buckets[level][digit].newest.older != nil
		if severalPages && len(h.ready) > 0 {
			break
		}
		b := h.takeBucket(level, digit)
		if severalPages && level > 0 {
			h.split(b, level)
			continue
		}
		// A bucket of several pages is here of the lowest level, where all events have one time.
		for b.newest != nil {
			h.ready = appendSorted(h.ready, b.newestEvents())
			b = h.freeNewestPage(b)
		}
	}
	// Ties are rare, and only they need the order of the nodes.
	for i := 1; i < len(h.ready); i++ {
		if h.ready[i-1].key == h.ready[i].key {
			slices.SortFunc(h.ready, event.compare)
			break
		}
	}
	if n := len(h.ready); n > 0 {
		h.bound = h.ready[n-1].key + 1
		h.maxReady = 2*n + 256
	}
}

// split spreads the earliest bucket over the level below. The events whose digit there is the base's own belong
// lower still, but they are the next to be taken.
func (h *radixHeap) split(b bucket, level int) {
	lowerDigits := uint64(1)<<(digitBits*level) - 1
	h.base = b.newestEvents()[0].key &^ lowerDigits
	below := &h.buckets[level-1]
	shift := digitBits * (level - 1)
	occupied := uint64(0)
	for b.newest != nil {
		for _, e := range b.newestEvents() {
			digit := e.key >> (shift & 63) % radix
			h.addToBucket(&below[digit], e)
			occupied |= 1 << digit
		}
		b = h.freeNewestPage(b)
	}
	h.occupiedBuckets[level-1] = occupied
	h.occupiedLevels |= 1 << (level - 1)
}

// appendSorted is a rank sort of one page: it puts each event after as many as are earlier, which takes no branch. The
// keys of a bucket share their highest bits, so those can be shifted out for an index that makes the keys distinct.
func appendSorted(sorted, events []event) []event {
	var buffer [1 << pageBits]uint64
	keys := buffer[:len(events)]
	for i, e := range events {
		keys[i] = e.key<<pageBits | uint64(i)
	}
	first := len(sorted)
	sorted = slices.Grow(sorted, len(events))[:first+len(events)]
	for i, key := range keys {
		rank := uint64(first)
		for _, other := range keys {
			_, earlier := bits.Sub64(other, key, 0)
			rank += earlier
		}
		sorted[rank] = events[i]
	}
	return sorted
}
