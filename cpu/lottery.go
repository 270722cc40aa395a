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
	i := l.entries % lotterySize
	l.nodes[i], l.sure[i] = node, first&l.certain[0]|second&l.certain[1]
	l.lot.Arena[i], l.lot.Arena[lotterySize+i] = first&l.byLot[0], second&l.byLot[1]
	l.lot.Places[2*i], l.lot.Places[2*i+1] = 2*uint32(place), 2*uint32(place)+1
	if first|second != 0 {
		l.entries++
	}
	if l.entries == lotterySize {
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

// A laneCounter counts, for each of 64 runs, the words that have its bit.
type laneCounter struct {
	// bytes[j] has a byte for each of the runs j, j+8, j+16 and so on.
	bytes [8]uint64
	added int
	total [64]uint32
}

func (c *laneCounter) add(runs uint64) {
	const lowBits = 0x0101010101010101
	b := &c.bytes
	b[0], b[1], b[2], b[3] = b[0]+runs&lowBits, b[1]+runs>>1&lowBits, b[2]+runs>>2&lowBits, b[3]+runs>>3&lowBits
	b[4], b[5], b[6], b[7] = b[4]+runs>>4&lowBits, b[5]+runs>>5&lowBits, b[6]+runs>>6&lowBits, b[7]+runs>>7&lowBits
	if c.added++; c.added == 255 {
		c.flush()
	}
}

func (c *laneCounter) flush() {
	for lane := range c.total {
		c.total[lane] += uint32(c.bytes[lane%8] >> (lane / 8 * 8) & 0xFF)
	}
	c.bytes, c.added = [8]uint64{}, 0
}

func (c *laneCounter) addTo(counts *[64]uint32) {
	c.flush()
	for lane, n := range c.total {
		counts[lane] += n
	}
}
