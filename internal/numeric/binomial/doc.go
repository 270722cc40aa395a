// Package binomial draws binomial numbers in bounded time, with integers alone, so that vector code and shaders draw
// the same ones. It has two samplers. The random stream of each is a format, so no rounding in them may change.
//
// # The fast sampler
//
// Draw takes any n and p, at a cost that does not grow with n. It searches the distribution function from 0 if the
// mean is small (inversion.go), and otherwise uses rejection from a step function (rejection.go and acceptance.go).
// shaders/sampler.glsl and simd.Binomials draw the same numbers.
//
// A draw is within 2^-30 of Binomial(n, p) in total variation. The budget for inversion is:
//
//	2^-33   P(0) = exp(n log(1-p)), whose exponent is at most 16 and has a relative error of 2^-38
//	2^-33   the ratios of successive masses, each with a relative error of 2^-38, over 16 masses on average
//	2^-34   the rounding in the search, whose least unit stands for at most 2^-38
//	2^-42   the counts above MaxInverted
//
// and that for rejection is:
//
//	2^-33   the rounding of (n+1)p by 2^-31, against a standard deviation of at least 2
//	2^-33   the logarithm of a mass, most of it from two corrections to Stirling's formula in units of 2^-35
//	2^-34   the series for that logarithm, which is cut short for the counts that are farthest out
//	2^-38   the draws that are rejected MaxAttempts times
//	2^-40   the counts beyond the ends of the hat
//	2^-40   the 64 random bits that choose among 2^19 counts, and the 64 that accept one
//
// The squeeze adds nothing, since it only foretells the full test. The tests work out the probability of every count
// from the sampler's own map of random words to counts, and hold the total to the bound.
//
// # The original sampler
//
// Chain draws the generations of Reed-Frost from alias tables, and by halving where those do not reach.
// shaders/binomial.glsl draws the same numbers.
//
// The only inexact step is a look-up in an alias table. A table leaves out tails of total
// mass below 2^-44, rounds each of its at most 2^18 masses by 2^-62, and takes them from a recurrence that
// errs by 2^-51 a term, over on average at most 2^14 terms from the mode. One look-up is therefore within
// 2^-36 of its distribution in total variation, and tables 4 times smaller are twice as good. Summed over the
// look-ups of a draw, the bound is 2^-31 for any n below 2^31, and 2^-42 for n below 1024.
package binomial
