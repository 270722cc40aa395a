package simd

// MaxRunWords is the most words for one call of Occupied or Popcount, the kernels in which the bits of a word are 64 runs.
const MaxRunWords = 32 * Vector

// Occupied holds the arguments of the kernel that finds the Words that have a bit in common with Runs.
type Occupied struct {
	Words []uint64
	Runs  uint64
	// Found receives a bitmap, in which word i is bit i%8 of byte i/8. The bytes past the Words are left as they are.
	Found [MaxRunWords / Vector]uint8
}

func occupied(o *Occupied) {
	for i := range len(o.Words) / Vector {
		var found uint64
		for _, word := range o.Words[i*Vector:][:Vector] {
			word &= o.Runs
			// The top bit of word|-word is set unless the word is 0. The eight of them collect in the top byte.
			found = found>>1 | (word|-word)&(1<<63)
		}
		o.Found[i] = uint8(found >> 56)
	}
}
