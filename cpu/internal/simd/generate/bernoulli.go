package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// A sampler writes the Bernoulli kernel, which swaps the loops of the plain one. It makes a pass for each Philox block.
// A pass packs the half-words that are still undecided into the simd.BernoulliRoom, where the next pass finds them. At
// the end, the successes of each pass are spread back into those of the pass before it.
type sampler struct {
	isa
	args   structPointer
	philox placePhilox
	// These lie in the stack frame, and describe the pass under way: the addresses of its arrays, and their length in bytes.
	masks, starts, places, thresholds, success, kept, length operand.Mem
	// So do the number of thresholds for later passes, its draw, the digits of one vector's probabilities, and for each pass its length and the address of its successes.
	later, draw, digits, history operand.Mem
}

func (v isa) bernoulli() {
	b := begin[simd.Bernoulli](v, "bernoulli")
	s := sampler{isa: v, args: b, philox: v.newPlacePhilox(b.field("Stream.Seed"), b.field("Step"), b.field("Stream.Run"))}
	s.digits = build.AllocLocal(5 * v.bytes)
	s.history = build.AllocLocal(16 * (random.BlocksPerUniform + 1))
	local := func(first reg.Register) operand.Mem {
		address := build.AllocLocal(8)
		build.MOVQ(first, address)
		return address
	}
	s.masks = local(b.load("Masks"))
	s.starts = local(b.load("Starts"))
	s.places = local(b.load("Places"))
	s.thresholds = local(b.load("Thresholds"))
	s.success = local(b.load("Success"))
	s.kept = local(b.load("Room.Kept"))
	s.length = local(shifted(b.length("Success"), 3))
	s.draw = local(load32(b.field("Draw")))
	roomSuccess := local(b.load("Room.Success"))
	s.later = local(load(b.length("Thresholds")))

	// The passes are counted in steps of 16, the bytes of one entry of the history.
	passes := build.GP64()
	build.XORL(passes.As32(), passes.As32())
	build.Label("pass")
	build.MOVQ(load(s.length), s.history.Idx(passes, 1))
	build.MOVQ(load(s.success), s.history.Offset(8).Idx(passes, 1))
	build.SUBQ(load(b.length("Starts")), s.later)
	s.philox.setDraw(s.draw)
	packed := s.pass()
	build.TESTQ(packed, packed)
	build.JZ(operand.LabelRef("spread"))

	s.clearTail(packed)
	span := shifted(b.field("Room.Span"), 3)
	build.MOVQ(packed, s.length)
	build.MOVQ(b.load("Room.Masks"), s.masks)
	build.MOVQ(b.load("Room.Starts"), s.starts)
	build.MOVQ(b.load("Room.Places"), s.places)
	build.ADDQ(shifted(b.length("Starts"), 5), s.thresholds) // A Threshold has 32 bytes.
	build.MOVQ(load(roomSuccess), s.success)
	build.ADDQ(span, roomSuccess)
	build.ADDQ(span, s.kept)
	build.INCQ(s.draw)
	build.ADDQ(operand.U8(16), passes)
	build.JMP(operand.LabelRef("pass"))

	build.Label("spread")
	build.SUBQ(operand.U8(16), passes)
	build.JB(operand.LabelRef("done"))
	build.SUBQ(shifted(b.field("Room.Span"), 3), s.kept)
	s.spreadBack(s.history.Idx(passes, 1))
	build.JMP(operand.LabelRef("spread"))
	build.Label("done")
	end()
}

// eachClass gives a body the cells of each class at offset i, and 8 times the number of the class.
func (s sampler) eachClass(i reg.GPVirtual, body func(cells vector, class reg.GPVirtual)) {
	masks := load(s.masks)
	starts := load(s.starts)
	build.ADDQ(i, masks)
	loop(newLabel("classes"), 8, shifted(s.args.length("Starts"), 3), func(class reg.GPVirtual) {
		start := load(at(starts, class))
		body(s.load(operand.Mem{Base: masks, Index: start, Scale: 8}), class)
	})
}

// pass compares four more digits, and returns the number of bytes that it has packed. It may pack the arrays that it is
// reading, since it never writes past the vector that it has read.
func (s sampler) pass() reg.GPVirtual {
	packed := build.GP64()
	build.XORL(packed.As32(), packed.As32())
	loop("words", s.bytes, s.length, func(i reg.GPVirtual) {
		undecided := s.gatherDigits(i)
		s.store(undecided, at(load(s.success), i))
		build.MOVW(operand.U16(0), at(load(s.kept), i))
		s.test(undecided)
		unless(build.JZ, "compared", func() {
			undecided := s.compareBlock(i)
			build.CMPQ(s.later, operand.U8(0))
			build.JE(operand.LabelRef("compared"))
			s.pack(i, undecided, packed)
		})
	})
	return packed
}

// gatherDigits writes the next four digits of each cell's probability, and then the cells of all classes, to the stack
// frame. It returns those cells.
func (s sampler) gatherDigits(i reg.GPVirtual) vector {
	digits := []vector{s.zero(), s.zero(), s.zero(), s.zero()}
	union := s.zero()
	thresholds := load(s.thresholds)
	s.eachClass(i, func(cells vector, class reg.GPVirtual) {
		for j, digit := range digits {
			threshold := s.broadcast64(operand.Mem{Base: thresholds, Index: class, Scale: 4, Disp: 8 * j})
			s.orCommon(threshold, cells, digit)
		}
		or(cells, union, union)
	})
	for j, digit := range append(digits, union) {
		s.store(digit, s.digits.Offset(j*s.bytes))
	}
	return union
}

// compareBlock writes the successes at offset i, and returns the cells that are still undecided. It compares from the
// last of the four digits to the first, so that the first that differs has the last word.
func (s sampler) compareBlock(i reg.GPVirtual) vector {
	place := s.apply(build.VPADDD, at(load(s.places), i), s.broadcast32(s.args.field("FirstPlace")))
	uniform := s.philox.blocks(place)

	below := s.zero()
	equal := s.load(s.digits.Offset(4 * s.bytes))
	for j := 3; j >= 0; j-- {
		digit := s.digits.Offset(j * s.bytes)
		if s.isAVX512() {
			build.VPTERNLOGQ(operand.U8(first&^second|third&^(first^second)), digit, uniform[j], below)
			build.VPTERNLOGQ(operand.U8(third&^(first^second)), digit, uniform[j], equal)
			continue
		}
		differs := s.apply(xor, digit, uniform[j])
		below = s.apply(or, s.apply(and, digit, differs), s.apply(andNot, below, differs))
		andNot(equal, differs, equal)
	}
	s.store(below, at(load(s.success), i))
	return equal
}

// pack adds the half-words at offset i that have undecided cells to the room, at the offset packed, and moves that on.
func (s sampler) pack(i reg.GPVirtual, undecided vector, packed reg.GPVirtual) {
	lanes := s.overlapping(undecided, undecided)
	build.MOVW(lanes.bitmap.As16(), at(load(s.kept), i))
	compress := s.compressor(lanes)
	s.store(compress(s.load(at(load(s.places), i))), at(s.args.load("Room.Places"), packed))
	to := s.args.load("Room.Masks")
	span := s.args.load("Room.Span")
	s.eachClass(i, func(cells vector, _ reg.GPVirtual) {
		s.store(compress(s.apply(and, undecided, cells)), at(to, packed))
		build.LEAQ(operand.Mem{Base: to, Index: span, Scale: 8}, to)
	})
	lanes.advance(packed)
}

// clearTail leaves no cell in any class for a vector after those that were packed.
func (s sampler) clearTail(packed reg.GPVirtual) {
	to := s.args.load("Room.Masks")
	span := s.args.load("Room.Span")
	zero := s.zero()
	loop("tails", 1, s.args.length("Starts"), func(reg.GPVirtual) {
		s.store(zero, at(to, packed))
		build.LEAQ(operand.Mem{Base: to, Index: span, Scale: 8}, to)
	})
}

// spreadBack adds to the successes of a pass, given its entry in the history, those of the pass after it.
func (s sampler) spreadBack(entry operand.Mem) {
	success := load(entry.Offset(8))
	later := load(entry.Offset(24))
	kept := load(s.kept)
	loop("back", s.bytes, entry, func(i reg.GPVirtual) {
		lanes := s.selectionAt(at(kept, i))
		spread := s.zero()
		s.expander(lanes)(operand.Mem{Base: later}, spread)
		s.store(s.apply(or, at(success, i), spread), at(success, i))
		lanes.advance(later)
	})
}
