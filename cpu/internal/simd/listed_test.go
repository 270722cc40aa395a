package simd

import (
	"math/rand/v2"
	"testing"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

func TestListedTrialsCompareFourDigitsOfOneLane(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels Set, source *rand.Rand) {
		args := new(ListedTrials)
		for digits := range 16 {
			for _, length := range []int{1, 8, 17, 65, MaxListed} {
				for i := range args.Nodes {
					args.Nodes[i] = source.Int32()
				}
				args.Length = length
				args.Digits = Thresholds([]fixed.Probability{fixed.FromFloat(float64(digits) / 16)})[0]
				args.Lane = source.IntN(32)
				args.Half = source.Uint32N(2)
				args.Step = source.Uint32()
				args.Draw = random.Purpose(source.Uint32())
				args.Stream = random.Stream{Seed: source.Uint64(), Run: source.Uint32()}
				kernels.ListedTrials(args)
				checkListedTrials(t, args, digits)
			}
		}
	})
}

func checkListedTrials(t *testing.T, args *ListedTrials, digits int) {
	t.Helper()
	for i, node := range args.Nodes[:args.Length] {
		uniform := 0
		for _, word := range args.Stream.Block(2*uint32(node)+args.Half, args.Step, args.Draw) {
			uniform = 2*uniform + int(word>>args.Lane&1)
		}
		below := bitOf(args.Below[:], i) == 1
		tied := bitOf(args.Tied[:], i) == 1
		if below != (uniform < digits) || tied != (uniform == digits) {
			t.Fatalf("node %d of %d has the digits %04b against %04b, but below is %v and tied is %v", i, args.Length, uniform, digits, below, tied)
		}
	}
}
