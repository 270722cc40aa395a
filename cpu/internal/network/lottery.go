package network

import (
	"unsafe"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// odds is a trial on a graph. The runs of a node fall into two cases, each with its own chance.
type odds struct {
	draw    random.Purpose
	chances [2]fixed.Probability
	// These are for the cases that go by lot.
	starts []int
	limits [][4]uint64
}

func newOdds(draw random.Purpose, first, second fixed.Probability) odds {
	o := odds{draw: draw, chances: [2]fixed.Probability{first, second}}
	var byLot []fixed.Probability
	for i, chance := range o.chances {
		if chance.Digits() != 0 {
			o.starts = append(o.starts, i*batchNodes)
			byLot = append(byLot, chance)
		}
	}
	o.limits = simd.Limits(byLot)
	return o
}

// A lottery makes trials for a batch of nodes.
type lottery struct {
	*logic
	lot simd.Lot
	// cases is where the caller marks who takes part. One whose chance is 0 is not read.
	cases [2][]uint64
}

func newLottery(l *logic) lottery {
	return lottery{logic: l, lot: simd.Lot{Success: simd.Words(batchNodes), Undecided: simd.Words(batchNodes), Arena: simd.Words(2 * batchNodes)}}
}

// placesOf returns the places in the random stream of a node's two halves of 32 runs, as one word.
func placesOf(node int32) (word uint64) {
	*(*[2]uint32)(unsafe.Pointer(&word)) = [2]uint32{2 * uint32(node), 2*uint32(node) + 1}
	return word
}

// seat starts on a batch, given the placesOf its nodes.
func (l *lottery) seat(places []uint64) {
	n := len(places)
	l.lot.Places = unsafe.Slice((*uint32)(unsafe.Pointer(&places[0])), 2*n)
	l.lot.Success = l.lot.Success[:n]
	l.cases = [2][]uint64{l.lot.Arena[:n], l.lot.Arena[batchNodes:][:n]}
}

// try returns those who succeed, which last until the next call.
func (l *lottery) try(o *odds, step int) []uint64 {
	if len(o.starts) == 0 {
		clear(l.lot.Success)
	} else {
		l.lot.Step = uint32(step)
		l.lot.Draw = o.draw
		l.lot.Starts = o.starts
		l.lot.Limits = o.limits
		l.Kernels.Decide(&l.lot)
	}
	for i, chance := range o.chances {
		if chance == fixed.Certain {
			l.Include(l.lot.Success, l.cases[i])
		}
	}
	return l.lot.Success
}

// tryOne is try for a single node or segment.
func (l *lottery) tryOne(o *odds, step int, segment int32, cases [2]uint64) (won uint64) {
	for i, runs := range cases {
		for half := range uint32(2) {
			won |= uint64(l.lot.Stream.BernoulliLanes(2*uint32(segment)+half, uint32(step), o.draw, uint32(runs>>(32*half)), o.chances[i])) << (32 * half)
		}
	}
	return won
}
