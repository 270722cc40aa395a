package cells

import (
	"encoding/binary"
	"runtime"
	"slices"
	"sync"

	"github.com/cespare/xxhash/v2"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// newHash starts the XXH64 of a lattice's width and cells, which goes into the digest.
func newHash(width int) *xxhash.Digest {
	hash := xxhash.New()
	_, _ = hash.Write(binary.LittleEndian.AppendUint64(nil, uint64(width))) // it never fails
	return hash
}

// HashOf returns the hash of a whole lattice.
func HashOf(g *planes.Grid) uint64 {
	hash := newHash(g.Width)
	g.Hash(hash)
	return hash.Sum64()
}

// Hash is HashOf for the present cells.
func (r *Run) Hash() (uint64, error) {
	hash := newHash(r.Plan.Cells.Width)
	err := r.readAll(func(band *planes.Grid) { band.Hash(hash) })
	return hash.Sum64(), err
}

// readAll visits all the cells in order, a band at a time. Those of a Fallible are also counted, on the other cores.
func (r *Run) readAll(visit func(band *planes.Grid)) error {
	layout := r.Plan.Cells.Layout
	fallible, isCounted := r.Kernel.(Fallible)
	counter := &counter{run: r}
	err := engine.ReadBands(r, layout, 0, layout.Height, func(_ int, band *planes.Grid) error {
		if isCounted {
			counter.add(band)
		}
		visit(band)
		return nil
	})
	counter.workers.Wait()
	if err == nil && isCounted && !slices.Equal(counter.counts, r.Track.Counts) {
		return fallible.Miscounted(r.Step)
	}
	return err
}

// A counter takes the census of bands while later ones are read.
type counter struct {
	run     *Run
	workers sync.WaitGroup
	// room has a place for the copy of a band for each core, and so limits how many are counted at once.
	room chan []uint64

	mutex  sync.Mutex
	counts []int64
}

func (c *counter) add(band *planes.Grid) {
	if c.room == nil {
		c.counts = make([]int64, len(c.run.Plan.Compartments))
		c.room = make(chan []uint64, runtime.GOMAXPROCS(0))
		for range cap(c.room) {
			c.room <- nil
		}
	}
	words := <-c.room
	copied := &planes.Grid{Layout: band.Layout, Words: append(words[:0], band.Words...)}
	c.workers.Go(func() {
		counts := Census(c.run.Plan, copied)
		c.room <- copied.Words
		c.mutex.Lock()
		defer c.mutex.Unlock()
		for compartment, count := range counts {
			c.counts[compartment] += count
		}
	})
}
