package random

import "math"

// KnownAnswers are the test vectors that were published with Philox4x32-10. Every implementation of it in this
// project is checked against them.
var KnownAnswers = []struct {
	Counter Block
	Key     [2]uint32
	Answer  Block
}{
	{
		Counter: Block{0, 0, 0, 0},
		Key:     [2]uint32{0, 0},
		Answer:  Block{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8},
	},
	{
		Counter: Block{math.MaxUint32, math.MaxUint32, math.MaxUint32, math.MaxUint32},
		Key:     [2]uint32{math.MaxUint32, math.MaxUint32},
		Answer:  Block{0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd},
	},
	{
		Counter: Block{0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344},
		Key:     [2]uint32{0xa4093822, 0x299f31d0},
		Answer:  Block{0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1},
	},
}
