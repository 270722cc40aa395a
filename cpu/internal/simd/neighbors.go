package simd

// FullAdder adds three binary digits, in each of the 64 places of a word. No carry passes from one place to another,
// so it is also known as a carry-save adder.
func FullAdder(a, b, c uint64) (sum, carry uint64) { return a ^ b ^ c, a&b | (a^b)&c }

// addFour returns the binary digits of the sum of four digits, in each place of a word.
func addFour(a, b, c, d uint64) (ones, twos, fours uint64) {
	ones, twos = FullAdder(a, b, c)
	carry := ones & d
	return ones ^ d, twos ^ carry, twos & carry
}

// addFourMore adds four more digits to such a sum.
func addFourMore(ones, twos, fours, a, b, c, d uint64) (newOnes, newTwos, newFours, eights uint64) {
	ones, firstCarry := FullAdder(ones, a, b)
	ones, secondCarry := FullAdder(ones, c, d)
	twos, carry := FullAdder(twos, firstCarry, secondCarry)
	return ones, twos, fours ^ carry, fours & carry
}

// CountNeighbors counts the marked neighbors of so many words of cells in a row. Counts of 3 planes are of von Neumann's
// neighborhood, and those of 4 planes of Moore's. The marks of each row start one word before the cells.
func CountNeighbors(counts Planes, above, beside, below []uint64, words int) {
	left := func(row []uint64, i int) uint64 { return row[i+1]<<1 | row[i]>>63 }
	right := func(row []uint64, i int) uint64 { return row[i+1]>>1 | row[i+2]<<63 }
	out, span := counts.Words, counts.Span
	for i := range words {
		ones, twos, fours := addFour(above[i+1], below[i+1], left(beside, i), right(beside, i))
		if counts.Depth == 4 {
			ones, twos, fours, out[3*span+i] = addFourMore(ones, twos, fours, left(above, i), right(above, i), left(below, i), right(below, i))
		}
		out[i] = ones
		out[span+i] = twos
		out[2*span+i] = fours
	}
}

// WrapRow makes the boundary of a row periodic, by setting its ghost cells. The row has width cells, and starts at
// row[1]. The bit before it, which is the top bit of row[0], becomes a copy of the last cell, and the bit after it a
// copy of the first. No other bit changes.
func WrapRow(row []uint64, width int) {
	last := uint(width + 63)
	after := uint(width + 64)
	row[0] = row[0]&^(1<<63) | row[last/64]>>(last%64)<<63
	row[after/64] = row[after/64]&^(1<<(after%64)) | row[1]&1<<(after%64)
}
