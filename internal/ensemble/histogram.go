package ensemble

import (
	"iter"
	"math/bits"
	"unsafe"
)

// A Histogram is a log-linear histogram of values from 0 up. Below 2^Bits each value has a bin of its own. Above that
// each octave, from one power of 2 to the next, has 2^(Bits-1) bins of equal width, so a quantile is off by at most one
// part in 2^Bits. The bins depend on nothing but Bits, so histograms merge exactly.
type Histogram struct {
	Bits uint `json:"bits"`
	// Pages holds the counts of the bins, in order. A page is nil if all its bins are empty.
	Pages []*page `json:"pages"`
	// Large has the sums of the values from 2^Bits up, which their bins give only roughly. Least and Most are the
	// smallest and the greatest of those values.
	Large Sum   `json:"large"`
	Least int64 `json:"least"`
	Most  int64 `json:"most"`
}

const pageSize = 64

// A page holds the counts of consecutive bins. A count is at most MaxRuns, which fits 32 bits.
type page [pageSize]uint32

// MaxRuns is the limit on the runs of an ensemble.
const MaxRuns = 4_000_000_000

// Add takes in a value.
func (h *Histogram) Add(v int64) {
	// Most values are small, and fall on a page that exists. The mask spares the compiler a check on the shift.
	isSmall := v>>(h.Bits&63) == 0
	p := uint(v) / pageSize
	if isSmall && p < uint(len(h.Pages)) && h.Pages[p] != nil {
		h.Pages[p][uint(v)%pageSize]++
		return
	}
	h.add(v)
}

// add takes in any value.
func (h *Histogram) add(v int64) {
	if v>>h.Bits != 0 {
		h.widen(v, v)
		h.Large.Add(v)
	}
	bin := h.BinOf(v)
	h.page(bin / pageSize)[bin%pageSize]++
}

// BinOf returns the index of a value's bin. As in a floating-point number, that of a large one is made of an exponent,
// which is the number of low bits that are dropped, and of the Bits leading bits.
func (h *Histogram) BinOf(v int64) int {
	dropped := max(bits.Len64(uint64(v))-int(h.Bits), 0)
	return dropped<<(h.Bits-1) + int(v>>dropped)
}

// AddCounts takes in values that were put in bins elsewhere, as on a GPU. It is given the count of each bin, and the sums
// and the range of the large values.
func (h *Histogram) AddCounts(counts []uint32, large Sum, least, most int64) {
	h.Merge(&Histogram{Large: large, Least: least, Most: most})
	for bin, count := range counts {
		if count != 0 {
			h.page(bin / pageSize)[bin%pageSize] += count
		}
	}
}

// widen extends the range of the large values. It must be called before those are added to Large.
func (h *Histogram) widen(least, most int64) {
	if h.Large.N == 0 {
		h.Least = least
	}
	h.Least = min(h.Least, least)
	h.Most = max(h.Most, most)
}

// page returns page i, which it allocates if need be.
func (h *Histogram) page(i int) *page {
	if i >= len(h.Pages) {
		h.Pages = append(h.Pages, make([]*page, i+1-len(h.Pages))...)
	}
	if h.Pages[i] == nil {
		h.Pages[i] = new(page)
	}
	return h.Pages[i]
}

// Merge takes in all the values of another histogram with the same Bits.
func (h *Histogram) Merge(other *Histogram) {
	if other.Large.N > 0 {
		h.widen(other.Least, other.Most)
		h.Large.Merge(other.Large)
	}
	for i, theirs := range other.Pages {
		if theirs == nil {
			continue
		}
		ours := h.page(i)
		for bin, n := range theirs {
			ours[bin] += n
		}
	}
}

// bytes returns the memory that the histogram takes, with its pages and the pointers to them.
func (h *Histogram) bytes() int {
	bytes := int(unsafe.Sizeof(*h)) + len(h.Pages)*int(unsafe.Sizeof(h))
	for _, p := range h.Pages {
		if p != nil {
			bytes += int(unsafe.Sizeof(*p))
		}
	}
	return bytes
}

// A Bin is a range of values, ends included, and how many fell in it.
type Bin struct{ Index, Low, High, Count int64 }

// Bins yields the bins that are not empty, in order.
func (h *Histogram) Bins() iter.Seq[Bin] {
	return func(yield func(Bin) bool) {
		for i, p := range h.Pages {
			if p == nil {
				continue
			}
			for j, count := range p {
				if count == 0 {
					continue
				}
				if !yield(h.bin(int64(i*pageSize+j), int64(count))) {
					return
				}
			}
		}
	}
}

// bin works out the range of a bin from its index, as the inverse of add. It leaves out what is beyond Least and Most.
func (h *Histogram) bin(index, count int64) Bin {
	dropped := index>>(h.Bits-1) - 1
	if dropped <= 0 {
		return Bin{Index: index, Low: index, High: index, Count: count}
	}
	leading := index - dropped<<(h.Bits-1)
	low := leading << dropped
	high := low + 1<<dropped - 1
	return Bin{Index: index, Low: max(low, h.Least), High: min(high, h.Most), Count: count}
}

// Sum returns the exact sums of all the values.
func (h *Histogram) Sum() Sum {
	sum := h.Large
	for bin := range h.Bins() {
		if bin.Low>>h.Bits != 0 {
			break // The values from here on are in Large.
		}
		v, n := uint64(bin.Low), uint64(bin.Count)
		// The greater product has at most 32 + 2*Bits bits, so each fits one word.
		sum.Merge(Sum{N: bin.Count, Total: [2]uint64{n * v}, Squares: [3]uint64{n * v * v}})
	}
	return sum
}
