package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
)

// lineBytes is the size of a cache line, which is one vector of AVX-512 or two of AVX2.
const lineBytes = 8 * simd.Vector

func (v isa) occupied() {
	o := begin[simd.Occupied](v, "occupied")
	words := o.load("Words")
	runs := v.broadcast64(o.field("Runs"))
	out := build.GP64()
	build.LEAQ(o.field("Found"), out)
	loop("lines", lineBytes, shifted(o.length("Words"), 3), func(i reg.GPVirtual) {
		found := build.GP32()
		if v.isAVX512() {
			mask := build.K()
			build.VPTESTMQ(at(words, i), runs, mask)
			build.KMOVB(mask, found)
		} else {
			// AVX2 can only compare for equality, so it finds the words that have none of the runs, and inverts.
			secondHalf := build.GP32()
			zero := v.zero()
			empty := func(from operand.Mem) vector { return v.apply(build.VPCMPEQQ, zero, v.apply(and, from, runs)) }
			build.VMOVMSKPD(empty(at(words, i)), found)
			build.VMOVMSKPD(empty(at(words, i).Offset(v.bytes)), secondHalf)
			build.SHLL(operand.U8(4), secondHalf)
			build.ORL(secondHalf, found)
			build.NOTL(found)
		}
		build.MOVB(found.As8(), operand.Mem{Base: out})
		build.INCQ(out)
	})
	end()
}

// popcount counts in registers, with a ripple-carry incrementer, and then adds that count to the digits in memory.
func (v isa) popcount() {
	c := begin[simd.Popcount](v, "popcount")
	words := c.load("Words")
	var digits [simd.RegisterDigits]vector
	for d := range digits {
		digits[d] = v.zero()
	}
	// AVX2 makes one pass for the first half of every cache line, and one for the second.
	for offset := 0; offset < lineBytes; offset += v.bytes {
		pass := string(rune('a' + offset/v.bytes))
		loop("lines_"+pass, lineBytes, shifted(c.length("Words"), 3), func(i reg.GPVirtual) {
			carry := v.load(at(words, i).Offset(offset))
			for _, digit := range digits {
				next := v.apply(and, digit, carry)
				xor(carry, digit, digit)
				carry = next
			}
		})
		carry := v.zero()
		lowest := c.field("Digits").Offset(offset)
		for d, digit := range digits {
			address := lowest.Offset(d * lineBytes)
			sum := v.load(address)
			carry = v.fullAdder(digit, carry, sum)
			v.store(sum, address)
			xor(digit, digit, digit)
		}
		// The last carry ripples up through the digits that are only in memory.
		higher := shifted(c.field("Depth"), 6)
		build.SUBQ(operand.U32(len(digits)*lineBytes), higher)
		loop("digits_"+pass, lineBytes, higher, func(i reg.GPVirtual) {
			address := at(c.address, i).Offset(lowest.Disp + len(digits)*lineBytes)
			old := v.load(address)
			v.store(v.apply(xor, old, carry), address)
			and(old, carry, carry)
		})
	}
	end()
}
