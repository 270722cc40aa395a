package cpu

import (
	"github.com/epigpu/epigpu/internal/fixed"
	"github.com/epigpu/epigpu/internal/kernel"
	"github.com/epigpu/epigpu/internal/random"
)

// A lottery makes one trial for scattered nodes. It gathers them into arrays for the Decide kernel.
// The runs of a node fall into two cases, each with its own chance.
type lottery struct {
	kernels kernel.Set
	lot     kernel.Lot
	nodes   [lotterySize]int32
	sure    [lotterySize]uint64
	success []uint64
	entries int

	// For each case, masks that say whether it is certain, and whether it goes by lot.
	certain, byLot [2]uint64
	won            func(node int32, runs uint64)
	limits         map[[2]fixed.Chance][][4]uint64
}

const lotterySize = 256

func newLottery(kernels kernel.Set) lottery {
	return lottery{
		kernels: kernels, success: kernel.Words(lotterySize), limits: map[[2]fixed.Chance][][4]uint64{},
		lot: kernel.Lot{Undecided: kernel.Words(lotterySize), Arena: kernel.Words(2 * lotterySize), Places: make([]uint32, 2*lotterySize)},
	}
}

var lotteryStarts = []int{0, lotterySize}

// open starts a trial. By the end of draw, won has been called for each node with the runs that succeeded.
func (l *lottery) open(draw random.Purpose, first, second fixed.Chance, won func(node int32, runs uint64)) {
	chances := [2]fixed.Chance{first, second}
	for i, chance := range chances {
		l.certain[i], l.byLot[i] = -uint64(chance>>63), -min(chance.Digits(), 1)
	}
	cases := 1 + int(l.byLot[1]&1)
	if len(l.limits) > 1000 { // a slider has been busy
		clear(l.limits)
	}
	if l.limits[chances] == nil {
		l.limits[chances] = kernel.Limits(chances[:cases])
	}
	l.lot.Draw, l.lot.Starts, l.lot.Limits, l.won = draw, lotteryStarts[:cases], l.limits[chances], won
}

func (l *lottery) enter(node, place int32, first, second uint64) {
	if l.byLot[0]|l.byLot[1] == 0 {
		if runs := first&l.certain[0] | second&l.certain[1]; runs != 0 {
			l.won(node, runs)
		}
		return
	}
	i := l.entries % lotterySize
	l.nodes[i], l.sure[i] = node, first&l.certain[0]|second&l.certain[1]
	l.lot.Arena[i], l.lot.Arena[lotterySize+i] = first&l.byLot[0], second&l.byLot[1]
	l.lot.Places[2*i], l.lot.Places[2*i+1] = 2*uint32(place), 2*uint32(place)+1
	if l.entries += some(first | second); l.entries == lotterySize {
		l.draw()
	}
}

func (l *lottery) draw() {
	n, padded := l.entries, kernel.Pad(l.entries)
	if l.entries = 0; n == 0 {
		return
	}
	clear(l.lot.Arena[n:padded])
	clear(l.lot.Arena[lotterySize+n : lotterySize+padded])
	l.lot.Success = l.success[:padded]
	l.kernels.Decide(&l.lot)
	for i, runs := range l.success[:n] {
		if runs |= l.sure[i]; runs != 0 {
			l.won(l.nodes[i], runs)
		}
	}
}
