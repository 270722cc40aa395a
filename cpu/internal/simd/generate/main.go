// Command generate writes the vector kernels of package simd as Go assembly, with the library avo.
//
// Each kernel is described once, by a method of isa, in terms of a vector of any width, and comes out both for AVX2 and
// for AVX-512. The plain Go function of the same name in package simd is its specification, and explains its method.
//
// The code here runs when the assembly is written, and every call of package build appends an instruction. So a Go
// loop here is unrolled in the kernel, and a Go if chooses between instructions. The kernel's own loops and branches
// come from the functions loop and unless. Registers are virtual, and avo allocates real ones at the end.
package main

import "github.com/mmcloughlin/avo/build"

func main() {
	for _, v := range []isa{{name: "AVX2", bytes: 32}, {name: "AVX512", bytes: 64}} {
		v.mark()
		for depth := 2; depth <= 8; depth += 2 {
			v.advance(depth)
		}
		v.age()
		v.match()
		v.assign()
		v.gather()
		v.scatter()
		v.bernoulli()
		v.move()
		v.occupied()
		v.popcount()
		v.listedTrials()
		v.keepMembers()
		v.keepDigit()
		v.adjacent()
		v.philox()
		v.binomials()
		v.spread()
		v.react()
		v.settle()
	}
	build.Generate()
}
