package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// A sampler writes the Bernoulli kernel. Like the plain one, it makes a pass for each Philox block.
// A pass packs the half-words that are still undecided into the simd.BernoulliRoom, where the next pass finds them. At
// the end, the successes of each pass are spread back into those of the pass before it.
type sampler struct {
	isa
	args   structPointer
	philox placePhilox
	// These lie in the stack frame, and describe the pass under way: the addresses of its arrays, and their length in bytes.
	masks, starts, places, thresholds, success, kept, length operand.Mem
	// So do the number of thresholds for later passes, its draw, and for each pass its length and the address of its successes.
	later, draw, history operand.Mem
}

func (v isa) bernoulli() {
	b := begin[simd.Bernoulli](v, "bernoulli")
	s := sampler{isa: v, args: b, philox: v.newPlacePhilox(b.field("Stream.Seed"), b.field("Step"), b.field("Stream.Run"))}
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
	busy := s.gatherDigits()
	build.TESTQ(busy, busy)
	build.JZ(operand.LabelRef("spread"))
	s.compareBlocks(busy)
	build.CMPQ(s.later, operand.U8(0))
	build.JE(operand.LabelRef("spread"))
	packed := s.pack(busy)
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

// gatherDigits writes the next four digits of each cell's probability to the room, and marks the cells of all classes as
// undecided. It lists the vectors that have any, and returns the length of that list in bytes.
func (s sampler) gatherDigits() reg.GPVirtual {
	busy := build.GP64()
	build.XORL(busy.As32(), busy.As32())
	loop("digits", s.bytes, s.length, func(i reg.GPVirtual) {
		digits := []vector{s.zero(), s.zero(), s.zero(), s.zero()}
		union := s.zero()
		s.store(union, at(load(s.success), i))
		build.MOVW(operand.U16(0), at(load(s.kept), i))
		thresholds := load(s.thresholds)
		s.eachClass(i, func(cells vector, class reg.GPVirtual) {
			for j, digit := range digits {
				threshold := s.broadcast64(operand.Mem{Base: thresholds, Index: class, Scale: 4, Disp: 8 * j})
				s.orCommon(threshold, cells, digit)
			}
			or(cells, union, union)
		})
		for j, digit := range digits {
			s.store(digit, s.digit(i, j))
		}
		s.store(union, at(s.args.load("Room.Undecided"), i))

		build.MOVQ(i, at(s.args.load("Room.Busy"), busy))
		longer := build.GP64()
		build.LEAQ(operand.Mem{Base: busy, Disp: 8}, longer)
		s.test(union)
		build.CMOVQNE(longer, busy)
	})
	return busy
}

// digit returns the address of digit j for the cells at offset i.
func (s sampler) digit(i reg.GPVirtual, j int) operand.Mem {
	return operand.Mem{Base: s.args.load("Room.Digits"), Index: i, Scale: 4, Disp: j * s.bytes}
}

// compareBlocks draws the blocks of the busy vectors, and writes who succeeds and who is still undecided. AVX-512 has
// the registers to take two vectors at once.
func (s sampler) compareBlocks(busy reg.GPVirtual) {
	compareSome := func(entry reg.GPVirtual, vectors int) {
		var offsets []reg.GPVirtual
		var places []vector
		for n := range vectors {
			i := load(at(s.args.load("Room.Busy"), entry).Offset(8 * n))
			offsets = append(offsets, i)
			places = append(places, s.apply(build.VPADDD, at(load(s.places), i), s.broadcast32(s.args.field("FirstPlace"))))
		}
		for n, uniform := range s.philox.blocks(places) {
			s.compare(offsets[n], uniform)
		}
	}
	if !s.isAVX512() {
		loop("blocks", 8, busy, func(entry reg.GPVirtual) { compareSome(entry, 1) })
		return
	}
	paired := load(busy)
	build.ANDQ(operand.I8(-16), paired)
	unless(build.JZ, "paired", func() {
		loop("pairs", 16, paired, func(entry reg.GPVirtual) { compareSome(entry, 2) })
	})
	build.CMPQ(paired, busy)
	unless(build.JE, "compared", func() { compareSome(paired, 1) })
}

// compare goes from the last of the four digits at offset i to the first, so that the first that differs decides.
func (s sampler) compare(i reg.GPVirtual, uniform [4]vector) {
	undecided := at(s.args.load("Room.Undecided"), i)
	digits := s.digit(i, 0)
	below := s.zero()
	equal := s.load(undecided)
	for j := 3; j >= 0; j-- {
		digit := digits.Offset(j * s.bytes)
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
	s.store(equal, undecided)
}

// pack moves the half-words that have undecided cells to the start of the room's arrays, and returns their length in
// bytes. It may pack the arrays that it is reading, since it never writes past the vector that it has read.
func (s sampler) pack(busy reg.GPVirtual) reg.GPVirtual {
	packed := build.GP64()
	build.XORL(packed.As32(), packed.As32())
	loop("pack", 8, busy, func(entry reg.GPVirtual) {
		i := load(at(s.args.load("Room.Busy"), entry))
		undecided := s.load(at(s.args.load("Room.Undecided"), i))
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
	})
	return packed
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
