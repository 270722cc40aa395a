package main

import (
	"reflect"
	"unsafe"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
)

// A tile holds the registers that describe the one being visited.
type tile struct {
	isa
	batch, visit, row, column structPointer
	depth                     int
	// inside marks its cells.
	inside vector
}

// tileOf returns the tile of a visit, and the address of its states.
func (v isa) tileOf(batch, visit structPointer, depth int) (*tile, operand.Mem) {
	element := func(index, slice string, of reflect.Type) structPointer {
		address := load32(visit.field(index))
		build.IMUL3Q(operand.U8(of.Size()), address, address)
		build.ADDQ(batch.field(slice), address)
		return structPointer{address, of}
	}
	t := &tile{isa: v, batch: batch, visit: visit, depth: depth}
	t.row = element("Y", "Tiling.Rows", reflect.TypeFor[simd.TileRow]())
	t.column = element("X", "Tiling.Columns", reflect.TypeFor[simd.TileColumn]())
	t.inside = v.apply(and, t.shape("Present"), v.broadcast32(t.column.field("Cells")))

	states := load32(t.row.field("Stored"))
	build.ADDL(visit.field("X"), states.As32())
	build.IMUL3Q(operand.U32(depth*v.bytes), states, states)
	build.ADDQ(batch.field("Tiling.States"), states)
	return t, operand.Mem{Base: states}
}

// shape returns the address of a mask of the tile's simd.RowShape.
func (t *tile) shape(name string) operand.Mem {
	return structPointer{t.row.load("Shape"), reflect.TypeFor[simd.RowShape]()}.field(name)
}

// cellsIn returns the cells that are in a simd.StateSet, given the address of the tile's planes.
func (t *tile) cellsIn(set, states operand.Mem) vector {
	union := t.zero()
	eachElement[simd.StatePattern](set, func(pattern structPointer) {
		matching := t.inside
		for p := range t.depth {
			digit := t.broadcast32(pattern.field("Invert").Offset(4 * p))
			ignore := t.broadcast32(pattern.field("Ignore").Offset(4 * p))
			plane := states.Offset(p * t.bytes)
			t.ternary(first^third|second, plane, ignore, digit, func() { or(t.apply(xor, plane, digit), ignore, digit) })
			if p < t.depth-1 {
				matching = t.apply(and, digit, matching)
			} else {
				t.orCommon(digit, matching, union)
			}
		}
	})
	return union
}

// number returns that of a tile, given the field of the row and the address of the column that it lies in.
func (t *tile) number(row string, column operand.Mem) reg.GPVirtual {
	number := load32(t.row.field(row))
	build.ADDL(column, number.As32())
	return number
}

// edgesOf returns the address of the edges of tile 0 of a cause, on one side of the step.
func (t *tile) edgesOf(cause structPointer, side string) reg.GPVirtual {
	address := build.GP64()
	build.IMUL3Q(operand.U8(unsafe.Sizeof(simd.Edges{})), t.batch.field("Tiling."+side), address)
	build.ADDQ(cause.field("Edges"), address)
	return address
}

// edge returns the address of a field of the edges of a tile, given that of the edges of tile 0. It overwrites number.
func edge(edges, number reg.GPVirtual, name string) operand.Mem {
	build.LEAQ(operand.Mem{Base: number, Index: number, Scale: 2}, number) // A pair has 3 times 8 bytes.
	return structPointer{edges, reflect.TypeFor[simd.Edges]()}.field(name).Idx(number, 8)
}

// eachTile repeats a body for the visits of a batch, in a version for the batch's depth. The body must set the flags so
// that "below" means that there is another.
func eachTile(batch structPointer, body func(visit structPointer, depth int)) {
	visit := structPointer{build.GP64(), reflect.TypeFor[simd.Visit]()}
	build.LEAQ(batch.field("Visits"), visit.address)
	eachDepth(batch.field("Tiling.Depth"), func(depth int) {
		again := newLabel("tiles")
		build.Label(again)
		body(visit, depth)
		build.LEAQ(operand.Mem{Base: visit.address, Disp: int(visit.to.Size())}, visit.address)
		build.JB(operand.LabelRef(again))
	})
}

// groupPlane returns the address of a plane of the groups of a batch, given that in plane 0.
func groupPlane(position reg.GPVirtual, plane int) operand.Mem {
	return operand.Mem{Base: position, Disp: plane * 8 * simd.BatchWords}
}
