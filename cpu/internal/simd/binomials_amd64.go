package simd

var stagesAVX2 = binomialStages{
	classify:  classifyBinomialsAVX2,
	randomize: randomizeBinomialsAVX2,
	screen:    screenBinomialsAVX2,
	invert:    invertBinomialsAVX2,
	attempt:   attemptBinomialsAVX2,
}

var stagesAVX512 = binomialStages{
	classify:  classifyBinomialsAVX512,
	randomize: randomizeBinomialsAVX512,
	screen:    screenBinomialsAVX512,
	invert:    invertBinomialsAVX512,
	attempt:   attemptBinomialsAVX512,
}

// These are functions and not method values, so that the generator links before their assembly has been written.

func binomialsAVX2(b *Binomials)   { stagesAVX2.draw(b) }
func binomialsAVX512(b *Binomials) { stagesAVX512.draw(b) }

// The bodies of these functions are in vector_amd64.s.

func classifyBinomialsAVX2(args *Binomials)
func randomizeBinomialsAVX2(args *BinomialQueue)
func screenBinomialsAVX2(args *BinomialQueue)
func invertBinomialsAVX2(args *BinomialQueue)
func attemptBinomialsAVX2(args *BinomialQueue)

func classifyBinomialsAVX512(args *Binomials)
func randomizeBinomialsAVX512(args *BinomialQueue)
func screenBinomialsAVX512(args *BinomialQueue)
func invertBinomialsAVX512(args *BinomialQueue)
func attemptBinomialsAVX512(args *BinomialQueue)
