package simd

// FullAdder adds three binary digits, in each of the 64 places of a word. No carry passes from one place to another,
// so it is also known as a carry-save adder.
func FullAdder(a, b, c uint64) (sum, carry uint64) { return a ^ b ^ c, a&b | (a^b)&c }

// WrapRow makes the boundary of a row periodic, by setting its ghost cells. The row has width cells, and starts at
// row[1]. The bit before it, which is the top bit of row[0], becomes a copy of the last cell, and the bit after it a
// copy of the first. No other bit changes.
func WrapRow(row []uint64, width int) {
	last := uint(width + 63)
	after := uint(width + 64)
	row[0] = row[0]&^(1<<63) | row[last/64]>>(last%64)<<63
	row[after/64] = row[after/64]&^(1<<(after%64)) | row[1]&1<<(after%64)
}
