package cpu

import (
	"sync"
	"sync/atomic"

	"github.com/epigpu/epigpu/internal/memory"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/planes"
)

// packedCells is the lattice of the tuned engines: two grids of bit planes.
type packedCells struct {
	*plan.Cells
	current, next *planes.Grid
}

func newPackedCells(c *plan.Cells) (*packedCells, error) {
	if err := memory.CheckLattice(2*c.Bytes(), c.Width, c.Height); err != nil {
		return nil, err
	}
	return &packedCells{c, planes.New(c.Layout), planes.New(c.Layout)}, nil
}

func (c *packedCells) swap() { c.current, c.next = c.next, c.current }

// row returns any row of the current state, however far outside. Past a closed boundary it returns nil.
func (c *packedCells) row(y int) []uint64 {
	if y < 0 || y >= c.Height {
		if !c.Wrap {
			return nil
		}
		y = (y%c.Height + c.Height) % c.Height
	}
	return c.current.Row(y)
}

// workers returns how many of the threads have enough words each to be worth waking.
func workers(threads, words int) int { return min(threads, max(words>>11, 1)) }

// share calls work for each of so many jobs, on so many workers.
func share(workers, jobs int, work func(worker, job int)) {
	var taken atomic.Int64
	serve := func(worker int) {
		for job := int(taken.Add(1)); job <= jobs; job = int(taken.Add(1)) {
			work(worker, job-1)
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < min(workers, jobs); worker++ {
		others.Go(func() { serve(worker) })
	}
	serve(0)
	others.Wait()
}

func (c *packedCells) Load(fill func(*planes.Grid)) error {
	fill(c.current)
	return nil
}

func (c *packedCells) Read(y int, into *planes.Grid) error {
	copy(into.Words, c.current.Rows(y, y+into.Height).Words)
	return nil
}

func (c *packedCells) Write(y int, rows *planes.Grid) error {
	copy(c.current.Rows(y, y+rows.Height).Words, rows.Words)
	return nil
}

func (*packedCells) Close() {}
