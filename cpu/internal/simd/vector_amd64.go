package simd

import "golang.org/x/sys/cpu"

//go:generate go run ./generate -out vector_amd64.s

// vectorSets returns the sets in assembly that this processor can run, the fastest first. It follows GODEBUG, so
// cpu.avx512f=off and cpu.avx2=off turn a set off.
func vectorSets() []Set {
	has := &cpu.X86
	if !has.HasAVX2 || !has.HasBMI2 {
		return nil
	}
	// The last two extensions came with Ice Lake and Zen 4. Earlier processors slow their clocks for AVX-512 anyway.
	if has.HasAVX512F && has.HasAVX512CD && has.HasAVX512DQ && has.HasAVX512VBMI2 && has.HasAVX512VPOPCNTDQ {
		return []Set{avx512, avx2}
	}
	return []Set{avx2}
}

var avx2 = Set{
	Name:      "AVX2",
	TileRows:  8,
	Mark:      markAVX2,
	Advance:   [4]func(*Wavefront){advance2AVX2, advance4AVX2, advance6AVX2, advance8AVX2},
	Age:       ageAVX2,
	Match:     matchAVX2,
	Assign:    assignAVX2,
	Gather:    gatherAVX2,
	Scatter:   scatterAVX2,
	Bernoulli: sampleAVX2,
	Move:      moveAVX2,
	Occupied:  occupiedAVX2,
	Popcount:  popcountAVX2,
	Philox:    philoxAVX2,
	Binomials: binomialsAVX2,
	Spread:    spreadAVX2,
	React:     reactAVX2,
	Settle:    settleAVX2,

	ListedTrials: listedTrialsAVX2,
	KeepMembers:  keepMembersAVX2,
	KeepDigit:    keepDigitAVX2,
	Adjacent:     adjacentAVX2,
}

var avx512 = Set{
	Name:      "AVX-512",
	TileRows:  16,
	Mark:      markAVX512,
	Advance:   [4]func(*Wavefront){advance2AVX512, advance4AVX512, advance6AVX512, advance8AVX512},
	Age:       ageAVX512,
	Match:     matchAVX512,
	Assign:    assignAVX512,
	Gather:    gatherAVX512,
	Scatter:   scatterAVX512,
	Bernoulli: sampleAVX512,
	Move:      moveAVX512,
	Occupied:  occupiedAVX512,
	Popcount:  popcountAVX512,
	Philox:    philoxAVX512,
	Binomials: binomialsAVX512,
	Spread:    spreadAVX512,
	React:     reactAVX512,
	Settle:    settleAVX512,

	ListedTrials: listedTrialsAVX512,
	KeepMembers:  keepMembersAVX512,
	KeepDigit:    keepDigitAVX512,
	Adjacent:     adjacentAVX512,
}

func sampleAVX2(args *Bernoulli) {
	args.makeRoom()
	bernoulliAVX2(args)
}

func sampleAVX512(args *Bernoulli) {
	args.makeRoom()
	bernoulliAVX512(args)
}

// The bodies of these functions are in vector_amd64.s.

func markAVX2(args *Mark)
func advance2AVX2(args *Wavefront)
func advance4AVX2(args *Wavefront)
func advance6AVX2(args *Wavefront)
func advance8AVX2(args *Wavefront)
func ageAVX2(args *Aging)
func matchAVX2(args *Match)
func assignAVX2(args *Assign)
func gatherAVX2(args *Batch)
func scatterAVX2(args *Batch)
func bernoulliAVX2(args *Bernoulli)
func moveAVX2(args *Move)
func occupiedAVX2(args *Occupied)
func popcountAVX2(args *Popcount)
func listedTrialsAVX2(args *ListedTrials)
func keepMembersAVX2(args *Filter)
func keepDigitAVX2(args *Filter)
func adjacentAVX2(args *Adjacent)
func philoxAVX2(args *Blocks)
func spreadAVX2(args *Spread)
func reactAVX2(args *Reaction)
func settleAVX2(args *Reaction)

func markAVX512(args *Mark)
func advance2AVX512(args *Wavefront)
func advance4AVX512(args *Wavefront)
func advance6AVX512(args *Wavefront)
func advance8AVX512(args *Wavefront)
func ageAVX512(args *Aging)
func matchAVX512(args *Match)
func assignAVX512(args *Assign)
func gatherAVX512(args *Batch)
func scatterAVX512(args *Batch)
func bernoulliAVX512(args *Bernoulli)
func moveAVX512(args *Move)
func occupiedAVX512(args *Occupied)
func popcountAVX512(args *Popcount)
func listedTrialsAVX512(args *ListedTrials)
func keepMembersAVX512(args *Filter)
func keepDigitAVX512(args *Filter)
func adjacentAVX512(args *Adjacent)
func philoxAVX512(args *Blocks)
func spreadAVX512(args *Spread)
func reactAVX512(args *Reaction)
func settleAVX512(args *Reaction)
