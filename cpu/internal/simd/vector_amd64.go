package simd

import "golang.org/x/sys/cpu"

//go:generate go run ./generate -out vector_amd64.s

// vectorSets follows GODEBUG, so cpu.avx512f=off and cpu.avx2=off turn a set off.
func vectorSets() (sets []Set) {
	has := &cpu.X86
	if !has.HasAVX2 || !has.HasBMI2 {
		return nil
	}
	// These came with Ice Lake and Zen 4. Earlier processors slow their clocks for AVX-512 anyway.
	if has.HasAVX512F && has.HasAVX512DQ && has.HasAVX512VBMI2 && has.HasAVX512VPOPCNTDQ {
		sets = append(sets, Set{
			"AVX-512", markAVX512, [4]func(*Wavefront){advance2AVX512, advance4AVX512, advance6AVX512, advance8AVX512},
			matchAVX512, assignAVX512, neighborsAVX512, decideAVX512, moveAVX512,
			occupiedAVX512, tallyAVX512, philoxAVX512, spreadAVX512, reactAVX512, settleAVX512,
		})
	}
	return append(sets, Set{
		"AVX2", markAVX2, [4]func(*Wavefront){advance2AVX2, advance4AVX2, advance6AVX2, advance8AVX2},
		matchAVX2, assignAVX2, neighborsAVX2, decideAVX2, moveAVX2,
		occupiedAVX2, tallyAVX2, philoxAVX2, spreadAVX2, reactAVX2, settleAVX2,
	})
}

func markAVX2(args *Mark)
func advance2AVX2(args *Wavefront)
func advance4AVX2(args *Wavefront)
func advance6AVX2(args *Wavefront)
func advance8AVX2(args *Wavefront)
func matchAVX2(args *Match)
func assignAVX2(args *Assign)
func neighborsAVX2(args *Neighbors)
func decideAVX2(args *Lot)
func moveAVX2(args *Move)
func occupiedAVX2(args *Occupied)
func tallyAVX2(args *Tally)
func philoxAVX2(args *Blocks)
func spreadAVX2(args *Spread)
func reactAVX2(args *Reaction)
func settleAVX2(args *Reaction)

func markAVX512(args *Mark)
func advance2AVX512(args *Wavefront)
func advance4AVX512(args *Wavefront)
func advance6AVX512(args *Wavefront)
func advance8AVX512(args *Wavefront)
func matchAVX512(args *Match)
func assignAVX512(args *Assign)
func neighborsAVX512(args *Neighbors)
func decideAVX512(args *Lot)
func moveAVX512(args *Move)
func occupiedAVX512(args *Occupied)
func tallyAVX512(args *Tally)
func philoxAVX512(args *Blocks)
func spreadAVX512(args *Spread)
func reactAVX512(args *Reaction)
func settleAVX512(args *Reaction)
