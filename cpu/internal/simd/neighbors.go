package simd

// FullAdder adds three binary digits, in each of the 64 places of a word. No carry passes from one place to another,
// so it is also known as a carry-save adder.
func FullAdder(a, b, c uint64) (sum, carry uint64) { return a ^ b ^ c, a&b | (a^b)&c }

// Neighbors holds the arguments of the kernel that counts the marked neighbors of each cell of a lattice, with a tree
// of full adders. The counts go to the Planes. A Depth of 3 asks for the 4 neighbors of von Neumann's neighborhood, and
// a Depth of 4 for the 8 of Moore's.
type Neighbors struct {
	Planes
	// These mark cells of the row above, of the cells' own row, and of the row below. Each has one more word before
	// the cells and one after them.
	Above, Beside, Below []uint64
	// Length is the number of words of cells.
	Length int
}

// sides returns, for each cell of word i of a row, the marks of the cells to its left and to its right.
func sides(row []uint64, i int) (left, right uint64) {
	left = row[i+1]<<1 | row[i]>>63
	right = row[i+1]>>1 | row[i+2]<<63
	return left, right
}

func neighbors(n *Neighbors) {
	above := n.Above
	beside := n.Beside
	below := n.Below
	out := n.Words
	for i := range n.Length {
		left, right := sides(beside, i)
		ones, twos := FullAdder(above[i+1], below[i+1], left)
		ones, carry := FullAdder(ones, right, 0)
		twos, fours := FullAdder(twos, carry, 0)
		if n.Depth == 4 {
			var secondCarry, eights uint64
			left, right = sides(above, i)
			ones, carry = FullAdder(ones, left, right)
			left, right = sides(below, i)
			ones, secondCarry = FullAdder(ones, left, right)
			twos, carry = FullAdder(twos, carry, secondCarry)
			fours, eights = FullAdder(fours, carry, 0)
			out[3*n.Span+i] = eights
		}
		out[i] = ones
		out[n.Span+i] = twos
		out[2*n.Span+i] = fours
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
