//go:build cgo

package lattice_test

import (
	"testing"

	"github.com/epigpu/epigpu/gpu/internal/gputest"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
)

func TestCellsThatMoveOnTheirOwn(t *testing.T) {
	testkit.Slow(t)
	backend, d := gputest.Open(t)
	plans := []*plan.Plan{
		// Susceptibles far from any case are infected from outside.
		testkit.Plan(t, "lattice size=200x100 steps=20 set=beta=.2,gamma=.3,imported=.0001 init=I=0", testkit.Imported(t)),
		// The recovered wane long after the front has passed.
		testkit.Plan(t, "lattice size=200x100 steps=150 disease=sirs beta=1 gamma=1 xi=.01"),
		// The susceptible state is not 0, and a few cells far from the case lose their maternal immunity.
		testkit.Plan(t, "lattice size=200x100 steps=40 disease=mseir set=beta=.8,sigma=.5,gamma=.2,delta=.1,mu=0 init=M=3,I=1"),
	}
	for _, p := range plans {
		gputest.AgreeOverTiles(t, p, backend, d)
	}
}
