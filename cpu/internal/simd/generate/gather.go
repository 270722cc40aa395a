package main

import (
	"reflect"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
)

func (v isa) gather() {
	b := begin[simd.Batch](v, "gather")
	place := build.AllocLocal(8)
	tiles := build.AllocLocal(8)
	limit := build.GP64()
	build.MOVQ(operand.U32(simd.MaxVisits), limit)
	build.CMPQ(limit, b.length("Tiles"))
	build.CMOVQHI(b.length("Tiles"), limit)
	build.MOVQ(limit, tiles)

	// The offset is that of the next group within a plane, in bytes.
	visited, offset := build.GP64(), build.GP64()
	build.XORL(visited.As32(), visited.As32())
	build.XORL(offset.As32(), offset.As32())
	eachTile(b, func(visit structPointer, depth int) {
		locate(b, visit, load32(operand.Mem{Base: b.load("Tiles"), Index: visited, Scale: 4}))
		t, states := v.tileOf(b, visit, depth)
		derived := b.load("Scratch")
		exposed := v.zero()
		eachElement[simd.Cause](b.field("Tiling.Causes"), func(cause structPointer) {
			t.countNeighbors(cause, t.cellsIn(cause.field("States"), states), derived, exposed)
		})
		movable := t.cellsIn(b.field("Tiling.Spontaneous"), states)
		v.orCommon(t.cellsIn(b.field("Tiling.Susceptible"), states), exposed, movable)
		lanes := v.overlapping(movable, movable)
		build.MOVL(lanes.bitmap.As32(), visit.field("Lanes"))

		compress := v.compressor(lanes)
		build.MOVL(t.number("Place", visit.field("X")).As32(), place)
		places := v.apply(build.VPADDD, b.field("Tiling.RowPlaces"), v.broadcast32(place))
		v.store(compress(places), at(b.load("Places"), offset))
		to := b.load("Groups.Words")
		build.ADDQ(offset, to)
		for p := range depth {
			v.store(compress(v.load(states.Offset(p*v.bytes))), groupPlane(to, p))
		}
		counts := b.load("Scratch")
		build.CMPQ(counts, derived)
		unless(build.JE, newLabel("uncounted"), func() {
			again := newLabel("counts")
			build.Label(again)
			v.store(compress(v.load(operand.Mem{Base: counts})), groupPlane(to, depth))
			build.LEAQ(groupPlane(to, 1), to)
			build.ADDQ(operand.U8(v.bytes), counts)
			build.CMPQ(counts, derived)
			build.JB(operand.LabelRef(again))
		})
		v.store(compress(movable), groupPlane(to, depth))
		lanes.advance(offset)

		build.INCQ(visited)
		build.CMPQ(offset, operand.U32(4*simd.MaxGroups))
		unless(build.JAE, newLabel("full"), func() { build.CMPQ(visited, tiles) })
	})

	movable := build.GP64()
	build.IMUL3Q(operand.U32(8*simd.BatchWords), b.field("Groups.Depth"), movable)
	build.ADDQ(b.field("Groups.Words"), movable)
	build.ADDQ(offset, movable)
	for cleared := 0; cleared < 8*simd.Vector; cleared += v.bytes {
		v.store(v.zero(), groupPlane(movable, -1).Offset(cleared))
	}
	build.MOVQ(visited, b.field("Visited"))
	build.SHRQ(operand.U8(2), offset)
	build.MOVQ(offset, b.field("Gathered"))
	end()
}

// locate is simd.Tiling.Locate. It writes to a visit, and overwrites number.
func locate(b, visit structPointer, number reg.GPVirtual) {
	y := b.load("Tiling.Reciprocal")
	build.IMULQ(number, y)
	build.SHRQ(operand.U8(simd.ReciprocalShift), y)
	build.MOVL(y.As32(), visit.field("Y"))
	row := structPointer{y, reflect.TypeFor[simd.TileRow]()}
	build.IMUL3Q(operand.U8(row.to.Size()), y, y)
	build.ADDQ(b.field("Tiling.Rows"), y)
	build.SUBL(row.field("First"), number.As32())
	build.MOVL(number.As32(), visit.field("X"))
}

// countNeighbors writes the planes of the numbers of neighbors in a cause, given the tile's own cells in it, and moves
// the address out past them. It adds the cells that have any such neighbor to exposed.
func (t *tile) countNeighbors(cause structPointer, own vector, out reg.GPVirtual, exposed vector) {
	edges := t.edgesOf(cause, "Before")
	neighbor := func(row string, column operand.Mem, name string) operand.Mem {
		return edge(edges, t.number(row, column), name)
	}
	x, left, right := t.visit.field("X"), t.column.field("Left"), t.column.field("Right")
	above := t.rowsAbove(own, t.broadcast32(neighbor("Above", x, "Bottom")))
	below := t.rowsBelow(own, t.broadcast32(neighbor("Below", x, "Top")))

	// Each broadcast has both columns of a neighbor: its left in the low half of a lane, and its right in the high half.
	firstCell := t.load(constant("firstCell", twice(1)))
	lastCell := t.broadcast32(t.column.field("Last"))
	fromLeft := t.apply(build.VPADDD, own, own)
	rightColumnBits := laneConstant("rightColumnBits", func(lane uint32) uint32 { return 1 << (16 + lane) })
	t.orWhere(rightColumnBits, t.broadcast32(neighbor("First", left, "Left")), firstCell, fromLeft)
	fromRight := t.apply(build.VPSRLD, operand.U8(1), own)
	leftColumnBits := laneConstant("leftColumnBits", func(lane uint32) uint32 { return 1 << lane })
	t.orWhere(leftColumnBits, t.broadcast32(neighbor("First", right, "Left")), lastCell, fromRight)

	ones := above
	twos := t.fullAdder(fromLeft, fromRight, ones)
	carry := t.halfAdder(below, ones)
	fours := t.halfAdder(carry, twos)
	build.CMPB(t.batch.field("Tiling.Moore"), operand.U8(0))
	counted := newLabel("counted")
	unless(build.JNE, newLabel("moore"), func() {
		t.storeCounts(out, exposed, ones, twos, fours)
		build.JMP(operand.LabelRef(counted))
	})

	// A diagonal neighbor is above or below a neighbor at the side. The rows just outside the tile are shifted as its own were.
	corners := func(row, name string, shift func(rows, outside vector) vector) vector {
		outside := t.broadcast32(neighbor(row, x, name))
		outsideLeft := t.apply(build.VPADDD, outside, outside)
		t.orWhere(t.broadcast32(t.column.field("LeftLast")), t.broadcast32(neighbor(row, left, name)), firstCell, outsideLeft)
		outsideRight := t.apply(build.VPSRLD, operand.U8(1), outside)
		t.orWhere(firstCell, t.broadcast32(neighbor(row, right, name)), lastCell, outsideRight)
		return t.fullAdder(shift(fromLeft, outsideLeft), shift(fromRight, outsideRight), ones)
	}
	carry = t.fullAdder(corners("Above", "Bottom", t.rowsAbove), corners("Below", "Top", t.rowsBelow), twos)
	eights := t.halfAdder(carry, fours)
	t.storeCounts(out, exposed, ones, twos, fours, eights)
	build.Label(counted)
}

func (t *tile) storeCounts(out reg.GPVirtual, exposed vector, digits ...vector) {
	for i, digit := range digits {
		t.store(digit, operand.Mem{Base: out, Disp: i * t.bytes})
	}
	build.ADDQ(operand.U32(len(digits)*t.bytes), out)
	t.orBoth(digits[0], digits[1], exposed)
	t.orBoth(digits[2], digits[len(digits)-1], exposed)
}

// rowsAbove gives each lane the row before it. The first gets the row outside the tile, which is in every lane of a vector.
func (t *tile) rowsAbove(rows, outside vector) vector {
	if t.isAVX512() {
		return t.apply(build.VALIGND, operand.U8(15), outside, rows)
	}
	order := t.load(laneConstant("laneBefore", func(lane uint32) uint32 { return lane - 1 }))
	shifted := t.apply(build.VPERMD, rows, order)
	build.VPBLENDD(operand.U8(1), outside, shifted, shifted)
	return shifted
}

// rowsBelow gives each lane the row after it. The last that has cells gets the row outside the tile.
func (t *tile) rowsBelow(rows, outside vector) vector {
	order := t.load(laneConstant("laneAfter", func(lane uint32) uint32 { return lane + 1 }))
	shifted := t.apply(build.VPERMD, rows, order)
	last := t.shape("Last")
	t.ternary(first&second|third&^first, last, outside, shifted, func() {
		build.VBLENDVPS(t.load(last), outside, shifted, shifted)
	})
	return shifted
}
