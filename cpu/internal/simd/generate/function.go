package main

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/internal/state/planes"
)

// A structPointer is a register that points to a struct of package simd. Reflection gives the offsets of its fields.
type structPointer struct {
	address reg.Register
	to      reflect.Type
}

// begin starts a function whose one argument points to a T, and returns that argument.
func begin[T any](v isa, name string) structPointer {
	build.TEXT(name+v.name, build.NOSPLIT, "func(args *byte)")
	labels = 0
	address := build.Load(build.Param("args"), build.GP64())
	return structPointer{address, reflect.TypeFor[T]()}
}

// end finishes a function. It clears the upper halves of the registers, which would slow down later SSE code.
func end() {
	build.VZEROUPPER()
	build.RET()
}

// field returns the address of a field, given a path such as Stream.Seed. The path must name embedded structs too.
func (s structPointer) field(path string) operand.Mem {
	offset := 0
	within := s.to
	for name := range strings.SplitSeq(path, ".") {
		f, found := within.FieldByName(name)
		if !found || len(f.Index) > 1 {
			panic("no field " + path)
		}
		offset += int(f.Offset)
		within = f.Type
	}
	return operand.Mem{Base: s.address, Disp: offset}
}

// load reads a field that is a 64-bit number or a pointer. Of a slice it reads the pointer to the first element.
func (s structPointer) load(path string) reg.GPVirtual { return load(s.field(path)) }

// length returns the address of the length of a slice, which follows its pointer.
func (s structPointer) length(path string) operand.Mem { return s.field(path).Offset(8) }

// load copies 64 bits into a new register.
func load(from operand.Op) reg.GPVirtual {
	value := build.GP64()
	build.MOVQ(from, value)
	return value
}

// shifted loads a number and shifts it left. Its callers turn counts of items into bytes with it: by 3 for 64-bit
// words, and by 2 for 32-bit values.
func shifted(from operand.Op, by uint64) reg.GPVirtual {
	value := load(from)
	build.SHLQ(operand.Imm(by), value)
	return value
}

// at returns the address that lies offset bytes after base.
func at(base, offset reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: offset, Scale: 1}
}

// loop repeats a body for the offsets 0, step, 2*step and so on that are below a limit. The body runs at least once.
func loop(label string, step int, limit operand.Op, body func(offset reg.GPVirtual)) {
	offset := build.GP64()
	build.XORL(offset.As32(), offset.As32())
	build.Label(label)
	body(offset)
	build.ADDQ(operand.U32(step), offset)
	build.CMPQ(offset, limit)
	build.JB(operand.LabelRef(label))
}

// unless runs a body unless a conditional jump is taken. The label comes after the body.
func unless(jump func(operand.Op), label string, body func()) {
	jump(operand.LabelRef(label))
	body()
	build.Label(label)
}

// labels counts those that newLabel has made in the present function.
var labels int

// newLabel returns a label for code that is written more than once in a function.
func newLabel(name string) string {
	labels++
	return fmt.Sprint(name, "_", labels)
}

// eachElement repeats a body for each element of a slice of structs, which may be empty.
func eachElement[T any](slice operand.Mem, body func(element structPointer)) {
	element := structPointer{load(slice), reflect.TypeFor[T]()}
	left := load(slice.Offset(8))
	build.TESTQ(left, left)
	unless(build.JZ, newLabel("none"), func() {
		again := newLabel("elements")
		build.Label(again)
		body(element)
		build.ADDQ(operand.U32(element.to.Size()), element.address)
		build.DECQ(left)
		build.JNZ(operand.LabelRef(again))
	})
}

// eachDepth writes a body once for each number of planes, so that it can unroll its loops over them. The kernel runs
// the one for the depth that it is given.
func eachDepth(depth operand.Mem, body func(depth int)) {
	done := newLabel("done")
	for d := 1; d < planes.MaxDepth; d++ {
		build.CMPQ(depth, operand.U8(d))
		unless(build.JNE, newLabel("deeper"), func() {
			body(d)
			build.JMP(operand.LabelRef(done))
		})
	}
	body(planes.MaxDepth)
	build.Label(done)
}

// load32 copies 32 bits into a new register, and clears its upper half.
func load32(from operand.Op) reg.GPVirtual {
	value := build.GP64()
	build.MOVL(from, value.As32())
	return value
}

// constants holds those that have been declared, by name.
var constants = map[string]operand.Mem{}

// table returns the address of some read-only words.
func table(name string, words []uint64) operand.Mem {
	if address, declared := constants[name]; declared {
		return address
	}
	constants[name] = build.GLOBL(name, build.RODATA|build.NOPTR)
	for i, word := range words {
		build.DATA(8*i, operand.U64(word))
	}
	return constants[name]
}

// constant returns the address of a read-only vector that repeats some words.
func constant(name string, words ...uint64) operand.Mem {
	return table(name, slices.Repeat(words, 8)[:8])
}

// twice returns the word that has a value in both halves.
func twice(half uint32) uint64 { return uint64(half)<<32 | uint64(half) }
