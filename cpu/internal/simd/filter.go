package simd

// filterVector is the number of 32-bit items in the widest register.
const filterVector = 2 * Vector

// Filter holds the arguments of the two kernels that copy some items of a list to another, in order. That is known as
// stream compaction. KeepMembers keeps the items whose key is in a set, and KeepDigit those whose count has a 1 in some
// digit.
type Filter struct {
	// The number of Items must be a multiple of 16, and not 0. Out must be as long, and may be the same slice.
	Items, Out []int32
	// Keys has one for each item, and Set is a bitmap with a bit for every value of a key.
	Keys []int32
	Set  []uint64
	// Counts has one for each item. Digit is a position in them, from 0 to 7.
	Counts []uint8
	Digit  int
	// Kept receives the number of items that are kept. The rest of Out is spoiled.
	Kept int
}

// The plain kernels have no branch, because none could be predicted. They write every item after those that are kept,
// and then add 0 or 1 to the number of those.

func keepMembers(f *Filter) { f.Kept = keepMembersFrom(f.Items, f.Keys, f.Set, f.Out, 0) }

func keepMembersFrom(items, keys []int32, set []uint64, out []int32, kept int) int {
	keys = keys[:len(items)]
	for i, item := range items {
		key := uint32(keys[i])
		out[kept] = item
		kept += int(set[key/64] >> (key % 64) & 1)
	}
	return kept
}

func keepDigit(f *Filter) { f.Kept = keepDigitFrom(f.Items, f.Counts, f.Digit, f.Out, 0) }

func keepDigitFrom(items []int32, counts []uint8, digit int, out []int32, kept int) int {
	counts = counts[:len(items)]
	for i, item := range items {
		out[kept] = item
		kept += int(counts[i]) >> (digit & 7) & 1
	}
	return kept
}

// Filters runs the kernels of Filter on lists of any length. It is for one goroutine.
type Filters struct {
	Kernels Set
	args    Filter
	// indices counts up from 0.
	indices []int32
}

// Members keeps the items that are in a set, and returns them. It writes to out, which must have room for all the items.
func (f *Filters) Members(out, items []int32, set []uint64) []int32 {
	return f.withKeyIn(out, items, items, set)
}

// Positions is Members, but returns the indices of those items.
func (f *Filters) Positions(out, items []int32, set []uint64) []int32 {
	for i := len(f.indices); i < len(items); i++ {
		f.indices = append(f.indices, int32(i))
	}
	return f.withKeyIn(out, f.indices[:len(items)], items, set)
}

func (f *Filters) withKeyIn(out, items, keys []int32, set []uint64) []int32 {
	f.args.Keys = keys
	f.args.Set = set
	rest := f.wholeVectors(f.Kernels.KeepMembers, out, items)
	return out[:keepMembersFrom(items[rest:], keys[rest:], set, out, f.args.Kept)]
}

// WithDigit is Members for the items whose count has a 1 in a binary digit.
func (f *Filters) WithDigit(out, items []int32, counts []uint8, digit int) []int32 {
	f.args.Counts = counts[:len(items)]
	f.args.Digit = digit
	rest := f.wholeVectors(f.Kernels.KeepDigit, out, items)
	return out[:keepDigitFrom(items[rest:], counts[rest:], digit, out, f.args.Kept)]
}

// wholeVectors runs a kernel on as many items as fill its vectors, and returns their number.
func (f *Filters) wholeVectors(kernel func(*Filter), out, items []int32) int {
	length := len(items) / filterVector * filterVector
	f.args.Kept = 0
	if length > 0 {
		f.args.Items = items[:length]
		f.args.Out = out[:length]
		kernel(&f.args)
	}
	return length
}
