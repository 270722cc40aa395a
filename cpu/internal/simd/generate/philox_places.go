package main

import (
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/internal/numeric/random"
)

// A placePhilox writes Philox for counters that differ only in their place. Half of the first two rounds is then the
// same in every lane, and is worked out once. Its results lie in the stack frame, each joined with the key that it meets.
type placePhilox struct {
	isa
	keys operand.Mem
	// Round 1 makes word 2 with the first. Round 2 makes its words 0 and 2 with the next two, and word 3 is the last.
	drawKey, secondKey0, secondKey2, secondWord3 operand.Mem
}

func (v isa) newPlacePhilox(seed, step, run operand.Mem) placePhilox {
	p := placePhilox{isa: v, keys: roundKeys(seed), drawKey: build.AllocLocal(8)}
	multiply := func(word reg.GPVirtual, multiplier uint32) (high, low reg.GPVirtual) {
		low = load32(operand.U32(multiplier))
		build.IMULQ(word, low)
		high = load(low)
		build.SHRQ(operand.U8(32), high)
		return high, low
	}
	keep := func(word reg.GPVirtual, keys ...operand.Mem) operand.Mem {
		for _, key := range keys {
			build.XORL(key, word.As32())
		}
		address := build.AllocLocal(8)
		build.MOVL(word.As32(), address)
		return address
	}
	word0, word1 := multiply(load32(run), random.Multiplier1)
	build.XORL(step, word0.As32())
	build.XORL(p.keys, word0.As32())
	p.secondKey0 = keep(word1, p.keys.Offset(8))
	high, low := multiply(word0, random.Multiplier0)
	p.secondKey2 = keep(high, p.keys.Offset(12))
	p.secondWord3 = keep(low)
	return p
}

// setDraw sets the last word of the counters.
func (p placePhilox) setDraw(draw operand.Mem) {
	key := load32(draw)
	build.XORL(p.keys.Offset(4), key.As32())
	build.MOVL(key.As32(), p.drawKey)
}

// blocks returns the block of each place of some vectors. A round takes longer to finish than to start, so the rounds of
// all the vectors are interleaved.
//
// As in runBlocks, the lanes of a vector go through the rounds in two halves. These take the first and the second pair
// of every four lanes, so that one shuffle can bring them together again.
func (p placePhilox) blocks(places []vector) (blocks [][4]vector) {
	multiplier0 := p.load(constant("multiplier0", random.Multiplier0))
	multiplier1 := p.load(constant("multiplier1", random.Multiplier1))
	var halves [][4]vector
	for _, place := range places {
		halves = append(halves, p.firstRounds(p.apply(build.VPUNPCKLDQ, place, place), multiplier0, multiplier1))
		halves = append(halves, p.firstRounds(p.apply(build.VPUNPCKHDQ, place, place), multiplier0, multiplier1))
	}
	for round := 2; round < rounds-1; round++ {
		for h := range halves {
			halves[h] = p.philoxRound(p.keys.Offset(8*round), halves[h], multiplier0, multiplier1)
		}
	}
	for pair := range slices.Chunk(halves, 2) {
		blocks = append(blocks, p.lastRound(pair[0], pair[1], multiplier0, multiplier1))
	}
	return blocks
}

// firstRounds returns the counters of some places after two rounds.
func (p placePhilox) firstRounds(places, multiplier0, multiplier1 vector) [4]vector {
	first := p.apply(build.VPMULUDQ, places, multiplier0)
	word2 := p.apply(xor, p.broadcast32(p.drawKey), p.swapHalves(first))
	second := p.apply(build.VPMULUDQ, word2, multiplier1)
	return [4]vector{
		p.apply(xor, p.broadcast32(p.secondKey0), p.swapHalves(second)),
		second,
		p.apply(xor, p.broadcast32(p.secondKey2), first),
		p.broadcast32(p.secondWord3),
	}
}

// lastRound brings the products of two halves together before it uses them.
func (p placePhilox) lastRound(one, other [4]vector, multiplier0, multiplier1 vector) (block [4]vector) {
	const lowHalves, highHalves = 0x88, 0xDD
	join := func(which uint8, a, b vector) vector { return p.apply(build.VSHUFPS, operand.U8(which), b, a) }
	for i, multiplier := range []vector{multiplier1, multiplier0} {
		a := p.apply(build.VPMULUDQ, one[2-2*i], multiplier)
		b := p.apply(build.VPMULUDQ, other[2-2*i], multiplier)
		block[2*i] = join(highHalves, a, b)
		block[2*i+1] = join(lowHalves, a, b)
		p.xorKey(p.keys.Offset(8*(rounds-1)+4*i), join(lowHalves, one[2*i+1], other[2*i+1]), block[2*i])
	}
	return block
}
