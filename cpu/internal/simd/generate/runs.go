package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/epigpu/epigpu/cpu/internal/simd"
)

const lineBytes = 8 * simd.Vector

func (v vectors) occupied() {
	o := begin[simd.Occupied](v, "occupied")
	words, runs, out := o.load("Words"), v.words(o.field("Runs")), build.GP64()
	build.LEAQ(o.field("Found"), out)
	loop("lines", lineBytes, shifted(o.length("Words"), 3), func(i reg.GPVirtual) {
		found := build.GP32()
		if v.wide() {
			mask := build.K()
			build.VPTESTMQ(at(words, i), runs, mask)
			build.KMOVB(mask, found)
		} else {
			high, zero := build.GP32(), v.zero()
			build.VMOVMSKPD(v.of(build.VPCMPEQQ, zero, v.of(and, at(words, i), runs)), found)
			build.VMOVMSKPD(v.of(build.VPCMPEQQ, zero, v.of(and, at(words, i).Offset(v.bytes), runs)), high)
			build.SHLL(operand.U8(4), high)
			build.ORL(high, found)
			build.NOTL(found)
		}
		build.MOVB(found.As8(), operand.Mem{Base: out})
		build.INCQ(out)
	})
	end()
}

// tally counts in registers, and then adds that to the digits in memory.
func (v vectors) tally() {
	t := begin[simd.Tally](v, "tally")
	words := t.load("Words")
	var digits [simd.TallyDigits]vector
	for d := range digits {
		digits[d] = v.zero()
	}
	// Each half of a line has its own place in memory. AVX2 takes one after the other.
	for half := 0; half < lineBytes; half += v.bytes {
		name := string(rune('a' + half/v.bytes))
		loop("lines_"+name, lineBytes, shifted(t.length("Words"), 3), func(i reg.GPVirtual) {
			carry := v.load(at(words, i).Offset(half))
			for _, digit := range digits {
				next := v.of(and, digit, carry)
				xor(carry, digit, digit)
				carry = next
			}
		})
		carry, first := v.zero(), t.field("Digits").Offset(half)
		for d, digit := range digits {
			sum := v.load(first.Offset(d * lineBytes))
			carry = v.add(digit, carry, sum)
			v.store(sum, first.Offset(d*lineBytes))
			xor(digit, digit, digit)
		}
		rest := shifted(t.field("Depth"), 6)
		build.SUBQ(operand.U32(len(digits)*lineBytes), rest)
		loop("digits_"+name, lineBytes, rest, func(i reg.GPVirtual) {
			place := at(t.at, i).Offset(first.Disp + len(digits)*lineBytes)
			old := v.load(place)
			v.store(v.of(xor, old, carry), place)
			and(old, carry, carry)
		})
	}
	end()
}
