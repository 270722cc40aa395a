package ensemble

import (
	"math"
	"math/big"
	"math/bits"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Sum holds the count, sum and sum of squares of values from 0 up, exactly. The sums are multiword integers, with
// the least significant word first.
type Sum struct {
	N       int64     `json:"n"`
	Total   [2]uint64 `json:"total"`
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
		n.Lsh(n, 64)
		n.Add(n, new(big.Int).SetUint64(words[i]))
	}
	return n
}

// ratio returns the float that is nearest to a/b.
func ratio(a, b *big.Int) float64 {
	v, _ := new(big.Rat).SetFrac(a, b).Float64()
	return v
}

// Mean returns the mean of the values, or 0 if there are none.
func (s Sum) Mean() float64 { return ratio(bigOf(s.Total[:]), big.NewInt(max(s.N, 1))) }

// SD returns the sample standard deviation, or 0 for fewer than two values.
func (s Sum) SD() float64 {
	if s.N < 2 {
		return 0
	}
	scale := new(big.Int).Mul(big.NewInt(s.N), big.NewInt(s.N-1))
	return math.Sqrt(ratio(s.scaledVariance(), scale))
}

// scaledVariance returns n Σx² - (Σx)², which is n (n-1) times the sample variance. In integers, the difference loses
// no digits by cancellation.
func (s Sum) scaledVariance() *big.Int {
	squares := bigOf(s.Squares[:])
	squares.Mul(squares, big.NewInt(s.N))
	total := bigOf(s.Total[:])
	total.Mul(total, total)
	return squares.Sub(squares, total)
}

// normalFrom is the number of values from which the normal distribution stands in for Student's t. Their quantiles
// then agree to about six digits, and those of t are ill-conditioned.
const normalFrom = 1_000_000

// Margin returns half the width of Student's confidence interval for the mean, t SD / sqrt(n), where t has n-1 degrees
// of freedom. It is 0 for fewer than two values.
func (s Sum) Margin(confidence float64) float64 {
	if s.N < 2 {
		return 0
	}
	probability := (1 + confidence) / 2
	critical := distuv.UnitNormal.Quantile(probability)
	if s.N < normalFrom {
		critical = distuv.StudentsT{Sigma: 1, Nu: float64(s.N - 1)}.Quantile(probability)
	}
	return critical * s.SD() / math.Sqrt(float64(s.N))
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
