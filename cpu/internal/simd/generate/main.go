// Command generate writes the vector kernels with avo. Each is described once, in terms of a vector of any
// width, and comes out for AVX2 and for AVX-512. The plain loop of the same name is its specification.
package main

import (
	"reflect"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	for _, v := range []vectors{{"AVX2", 32}, {"AVX512", 64}} {
		v.mark()
		for depth := 2; depth <= 8; depth += 2 {
			v.advance(depth)
		}
		v.match()
		v.assign()
		v.neighbors()
		v.decide()
		v.move()
		v.occupied()
		v.tally()
		v.philox()
		v.spread()
		v.react()
		v.settle()
	}
	build.Generate()
}

// A record is a pointer to a struct of package simd.
type record struct {
	at reg.Register
	of reflect.Type
}

// begin starts a function whose argument points to a T.
func begin[T any](v vectors, name string) record {
	build.TEXT(name+v.name, build.NOSPLIT, "func(args *byte)")
	return record{build.Load(build.Param("args"), build.GP64()), reflect.TypeFor[T]()}
}

func end() {
	build.VZEROUPPER()
	build.RET()
}

// field returns where a field is, given a path such as Stream.Seed. A slice starts with its pointer.
func (r record) field(path string) operand.Mem {
	offset, t := 0, r.of
	for name := range strings.SplitSeq(path, ".") {
		f, found := t.FieldByName(name)
		if !found || len(f.Index) > 1 {
			panic("no field " + path)
		}
		offset, t = offset+int(f.Offset), f.Type
	}
	return operand.Mem{Base: r.at, Disp: offset}
}

// load reads a number or a pointer.
func (r record) load(path string) reg.GPVirtual { return load(r.field(path)) }

// length returns where that of a slice is.
func (r record) length(path string) operand.Mem { return r.field(path).Offset(8) }

func load(from operand.Op) reg.GPVirtual {
	value := build.GP64()
	build.MOVQ(from, value)
	return value
}

// shifted reads a number of items, and returns their bytes.
func shifted(from operand.Op, by uint64) reg.GPVirtual {
	value := load(from)
	build.SHLQ(operand.Imm(by), value)
	return value
}

func at(base, offset reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: offset, Scale: 1}
}

// loop repeats a body for offsets from 0, in some step, up to a limit that is above 0.
func loop(label string, step int, limit operand.Op, body func(offset reg.GPVirtual)) {
	offset := build.GP64()
	build.XORL(offset.As32(), offset.As32())
	build.Label(label)
	body(offset)
	build.ADDQ(operand.U32(step), offset)
	build.CMPQ(offset, limit)
	build.JB(operand.LabelRef(label))
}

// unless skips a body on some jump.
func unless(jump func(operand.Op), label string, body func()) {
	jump(operand.LabelRef(label))
	body()
	build.Label(label)
}
