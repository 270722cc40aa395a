package ensemble

import (
	"iter"
	"math/bits"
	"unsafe"
)

// A Histogram counts values from 0 up. Below 2^Bits each value has a bin of its own. Above that each
// doubling has 2^(Bits-1) bins, so a quantile is off by at most one part in 2^Bits. The bins depend on
// nothing else, so histograms merge exactly.
type Histogram struct {
	Bits  uint    `json:"bits"`
	Pages []*page `json:"pages"` // nil where all bins are empty
	// Large has the values that share a bin, and Least and Most their range.
	Large Sum   `json:"large"`
	Least int64 `json:"least"`
	Most  int64 `json:"most"`
}

const pageSize = 64

type page [pageSize]uint32 // MaxRuns fits

// MaxRuns is the limit on the runs of an ensemble.
const MaxRuns = 4_000_000_000

// Add takes in a value.
func (h *Histogram) Add(v int64) {
	if p := uint(v) / pageSize; v>>(h.Bits&63) == 0 && p < uint(len(h.Pages)) && h.Pages[p] != nil {
		h.Pages[p][uint(v)%pageSize]++
		return
	}
	h.add(v)
}

func (h *Histogram) add(v int64) {
	bin := int(v)
	if shift := bits.Len64(uint64(v)) - int(h.Bits); shift > 0 {
		bin = shift<<(h.Bits-1) + int(v>>shift)
		h.widen(v, v)
		h.Large.Add(v)
	}
	h.page(bin / pageSize)[bin%pageSize]++
}

func (h *Histogram) widen(least, most int64) {
	if h.Large.N == 0 {
		h.Least = least
	}
	h.Least, h.Most = min(h.Least, least), max(h.Most, most)
}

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
		if theirs != nil {
			ours := h.page(i)
			for bin, n := range theirs {
				ours[bin] += n
			}
		}
	}
}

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
			for j := 0; p != nil && j < pageSize; j++ {
				if p[j] != 0 && !yield(h.bin(int64(i*pageSize+j), int64(p[j]))) {
					return
				}
			}
		}
	}
}

func (h *Histogram) bin(index, count int64) Bin {
	shift := index>>(h.Bits-1) - 1
	if shift <= 0 {
		return Bin{index, index, index, count}
	}
	low := (index - shift<<(h.Bits-1)) << shift
	return Bin{index, max(low, h.Least), min(low+1<<shift-1, h.Most), count}
}

// Sum returns the exact sums of all the values.
func (h *Histogram) Sum() Sum {
	sum := h.Large
	for bin := range h.Bins() {
		if bin.Low>>h.Bits != 0 {
			break
		}
		v, n := uint64(bin.Low), uint64(bin.Count)
		sum.Merge(Sum{bin.Count, [2]uint64{n * v}, [3]uint64{n * v * v}}) // 32 + 2*Bits bits
	}
	return sum
}

// Quantiles returns, for each share in thousandths, the least value that at least so many do not exceed.
// The shares must be in order.
func (h *Histogram) Quantiles(thousandths []int64) []float64 {
	var n, passed int64
	for bin := range h.Bins() {
		n += bin.Count
	}
	quantiles := make([]float64, len(thousandths))
	next := 0
	for bin := range h.Bins() {
		for passed += bin.Count; next < len(quantiles) && 1000*passed >= thousandths[next]*n; next++ {
			quantiles[next] = float64(bin.Low) + float64(bin.High-bin.Low)/2
		}
	}
	return quantiles
}
