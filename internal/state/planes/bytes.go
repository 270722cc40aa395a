package planes

import "encoding/binary"

// This file converts between bit planes and a byte for each cell. It takes eight cells at a time, as the bytes of a word.

// lowBits has the lowest bit of each byte.
const lowBits = 0x0101010101010101

// spreadBits moves bit i of a byte to the lowest bit of byte i. It copies the byte to all eight, keeps bit i in copy i,
// and carries that to the top of its byte by an addition.
func spreadBits(bits uint8) uint64 {
	const bitOfEachByte, belowTop = 0x8040201008040201, 0x7F * lowBits
	return (uint64(bits)*lowBits&bitOfEachByte + belowTop) >> 7 & lowBits
}

// gatherBits is the inverse of spreadBits, and passes over the other bits. The product has that of byte i at bit 56 + i.
func gatherBits(word uint64) uint64 { return word & lowBits * 0x0102040810204080 >> 56 }

// Unpack writes the states of row y to cells, a byte each.
func (g *Grid) Unpack(y int, cells []uint8) {
	clear(cells)
	row := g.Row(y)
	stride := g.Stride()
	inWords := len(cells) &^ 7
	for p := range g.Depth {
		plane := row[p*stride:]
		for x := 0; x < inWords; x += 8 {
			eight := cells[x : x+8]
			bits := spreadBits(uint8(plane[x>>6] >> (x & 63)))
			binary.LittleEndian.PutUint64(eight, binary.LittleEndian.Uint64(eight)|bits<<(p&7))
		}
		for x := inWords; x < len(cells); x++ {
			cells[x] |= uint8(plane[x>>6]>>(x&63)&1) << p
		}
	}
}

// Pack sets row y from cells, a byte each.
func (g *Grid) Pack(y int, cells []uint8) {
	row := g.Row(y)
	stride := g.Stride()
	clear(row)
	inWords := len(cells) &^ 7
	for p := range g.Depth {
		plane := row[p*stride:]
		for x := 0; x < inWords; x += 8 {
			plane[x>>6] |= gatherBits(binary.LittleEndian.Uint64(cells[x:])>>(p&7)) << (x & 63)
		}
		for x := inWords; x < len(cells); x++ {
			plane[x>>6] |= uint64(cells[x]>>p&1) << (x & 63)
		}
	}
}
