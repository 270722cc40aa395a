package ensemble

import (
	"math"
	"math/big"
	"math/bits"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Sum holds the count, sum and sum of squares of values from 0 up, exactly.
type Sum struct {
	N       int64     `json:"n"`
	Total   [2]uint64 `json:"total"` // least significant word first
	Squares [3]uint64 `json:"squares"`
}

// Add takes in a value.
func (s *Sum) Add(v int64) {
	var carry uint64
	s.N++
	s.Total[0], carry = bits.Add64(s.Total[0], uint64(v), 0)
	s.Total[1] += carry
	high, low := bits.Mul64(uint64(v), uint64(v))
	s.Squares[0], carry = bits.Add64(s.Squares[0], low, 0)
	s.Squares[1], carry = bits.Add64(s.Squares[1], high, carry)
	s.Squares[2] += carry
}

// Merge takes in all the values of another sum.
func (s *Sum) Merge(other Sum) {
	s.N += other.N
	addWords(s.Total[:], other.Total[:])
	addWords(s.Squares[:], other.Squares[:])
}

func addWords(to, words []uint64) {
	var carry uint64
	for i, word := range words {
		to[i], carry = bits.Add64(to[i], word, carry)
	}
}

func bigOf(words []uint64) *big.Int {
	n := new(big.Int)
	for i := len(words) - 1; i >= 0; i-- {
		n.Lsh(n, 64).Add(n, new(big.Int).SetUint64(words[i]))
	}
	return n
}

func ratio(a, b *big.Int) float64 {
	v, _ := new(big.Rat).SetFrac(a, b).Float64()
	return v
}

// Mean is 0 for no values.
func (s Sum) Mean() float64 { return ratio(bigOf(s.Total[:]), big.NewInt(max(s.N, 1))) }

// SD is the sample standard deviation. It is 0 for fewer than two values.
func (s Sum) SD() float64 {
	if s.N < 2 {
		return 0
	}
	n := big.NewInt(s.N)
	total := bigOf(s.Total[:])
	spread := bigOf(s.Squares[:])
	spread.Mul(spread, n).Sub(spread, total.Mul(total, total))
	return math.Sqrt(ratio(spread, n.Mul(n, big.NewInt(s.N-1))))
}

// Margin is half the width of Student's confidence interval for the mean.
func (s Sum) Margin(confidence float64) float64 {
	if s.N < 2 {
		return 0
	}
	tail := (1 + confidence) / 2
	factor := distuv.UnitNormal.Quantile(tail)
	if s.N < 1_000_000 { // past this the two agree to six digits, and Student's is ill-conditioned
		factor = distuv.StudentsT{Sigma: 1, Nu: float64(s.N - 1)}.Quantile(tail)
	}
	return factor * s.SD() / math.Sqrt(float64(s.N))
}

// Without returns the sum of the values that are not in a part of them.
func (s Sum) Without(part Sum) Sum {
	s.N -= part.N
	subtractWords(s.Total[:], part.Total[:])
	subtractWords(s.Squares[:], part.Squares[:])
	return s
}

func subtractWords(from, words []uint64) {
	var borrow uint64
	for i, word := range words {
		from[i], borrow = bits.Sub64(from[i], word, borrow)
	}
}
