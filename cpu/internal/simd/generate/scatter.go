package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
)

// gainedEdges has the addresses, in the stack frame, of the cells that a tile's edges have gained. The two columns
// share 32 bits, as in simd.Edges.
type gainedEdges struct{ top, bottom, columns operand.Mem }

func (v isa) scatter() {
	b := begin[simd.Batch](v, "scatter")
	gained := gainedEdges{top: build.AllocLocal(8), bottom: build.AllocLocal(8), columns: build.AllocLocal(8)}
	left := build.AllocLocal(8)
	build.MOVQ(b.load("Visited"), left)
	from := b.load("Groups.Words")
	wakes := build.GP64()
	build.XORL(wakes.As32(), wakes.As32())

	eachTile(b, func(visit structPointer, depth int) {
		t, states := v.tileOf(b, visit, depth)
		lanes := v.selectionAt(visit.field("Lanes"))
		expand := v.expander(lanes)
		for p := range depth {
			plane := v.load(states.Offset(p * v.bytes))
			expand(groupPlane(from, p), plane)
			v.store(plane, states.Offset(p*v.bytes))
		}
		lanes.advance(from)

		for _, cells := range []operand.Mem{gained.top, gained.bottom, gained.columns} {
			build.MOVL(operand.U32(0), cells)
		}
		eachElement[simd.Cause](b.field("Tiling.Causes"), func(cause structPointer) {
			t.writeEdges(cause, t.cellsIn(cause.field("States"), states), gained)
		})
		t.wake(gained, wakes)

		build.DECQ(left)
		none := build.GP64()
		build.XORL(none.As32(), none.As32())
		build.CMPQ(none, left)
	})
	build.MOVQ(wakes, b.field("Wakes"))
	end()
}

// writeEdges writes the tile's edges for a cause, given its cells in that.
func (t *tile) writeEdges(cause structPointer, cells vector, gained gainedEdges) {
	own := edge(cause.load("Edges"), t.number("First", t.visit.field("X")), "Top")
	before := build.GP64()
	build.LEAQ(own, before)
	after := build.GP64()
	side := func(name string, address reg.GPVirtual) {
		index := t.batch.load("Tiling." + name)
		build.LEAQ(operand.Mem{Base: index, Index: index, Scale: 2}, index)
		build.LEAQ(operand.Mem{Base: before, Index: index, Scale: 4}, address) // Edges have 3 times 4 bytes.
	}
	side("After", after)
	side("Before", before)

	write := func(offset int, now reg.GPVirtual, gains operand.Mem) {
		old := load32(operand.Mem{Base: before, Disp: offset})
		build.MOVL(now.As32(), operand.Mem{Base: after, Disp: offset})
		build.ANDNL(now.As32(), old.As32(), old.As32())
		build.ORL(old.As32(), gains)
	}
	write(0, firstLane(cells), gained.top)
	write(4, firstLane(t.apply(build.VPERMD, cells, t.broadcast32(t.row.field("Last")))), gained.bottom)
	columns := t.overlapping(t.broadcast32(t.column.field("Last")), cells).bitmap
	build.SHLL(operand.U8(16), columns.As32())
	build.ORL(t.overlapping(constant("firstCell", twice(1)), cells).bitmap.As32(), columns.As32())
	write(8, columns, gained.columns)
}

// wake is the method of simd.Batch. It always writes a tile's number, and counts it only if there is a reason, so that
// it has no branch to mispredict.
func (t *tile) wake(gained gainedEdges, wakes reg.GPVirtual) {
	wakeIf := func(reason operand.Mem, mask operand.Op, row string, column operand.Mem) {
		build.MOVL(t.number(row, column).As32(), t.batch.field("Woken").Idx(wakes, 4))
		cells := load32(reason)
		if mask != nil {
			build.ANDL(mask, cells.As32())
		}
		build.NEGL(cells.As32()) // This sets the carry unless there are none.
		build.ADCQ(operand.U8(0), wakes)
	}
	x, left, right := t.visit.field("X"), t.column.field("Left"), t.column.field("Right")
	wakeIf(t.visit.field("Lanes"), nil, "First", x)
	wakeIf(gained.top, nil, "Above", x)
	wakeIf(gained.bottom, nil, "Below", x)
	wakeIf(gained.columns, operand.U32(0xFFFF), "First", left)
	wakeIf(gained.columns, operand.I32(-1<<16), "First", right)
	build.CMPB(t.batch.field("Tiling.Moore"), operand.U8(0))
	unless(build.JE, newLabel("woken"), func() {
		wakeIf(gained.top, operand.U32(1), "Above", left)
		wakeIf(gained.top, t.column.field("Last"), "Above", right)
		wakeIf(gained.bottom, operand.U32(1), "Below", left)
		wakeIf(gained.bottom, t.column.field("Last"), "Below", right)
	})
}
