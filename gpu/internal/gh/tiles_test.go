//go:build cgo

package gh_test

import (
	"testing"

	"github.com/epigpu/epigpu/gpu/internal/gputest"
	"github.com/epigpu/epigpu/internal/testkit"
)

// With one infectious stage and no immune one, a case infects its neighbors as it recovers, and they infect it back. So
// behind the front the lattice is a checkerboard that flips at every step. From a corner of 70 by 40 cells, the front
// reaches the last cell at step 69 + 39. The step before that is the first whose cases are all the cells of one color.
func TestActiveTilesFindACycle(t *testing.T) {
	testkit.Slow(t)
	backend, d := gputest.Open(t)
	p := testkit.Plan(t, "gh size=70x40 boundary=closed source=0,0 infectious-steps=1 immune-steps=0 steps=150")
	gputest.AgreeOverTiles(t, p, backend, d)
	cycle := testkit.Result(t, backend, p).Cycle
	if cycle == nil || cycle.Period != 2 || cycle.Transient != 69+39-1 {
		t.Errorf("the cycle is %+v", cycle)
	}
}
