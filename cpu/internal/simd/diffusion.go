package simd

import "github.com/epigpu/epigpu/internal/state/field"

// Lanes is the number of float32 values in the widest register. The length of every row that the kernels of
// reaction-diffusion go through must be a multiple of it.
const Lanes = 2 * Vector

// Spread holds the arguments of the kernel that makes an explicit Euler step of diffusion along one row. It sets Out to
// Row plus Rate times the five-point Laplacian. Row has one more cell before those of Out, and one after them.
type Spread struct {
	Out, Above, Row, Below []float32
	Rate                   float32
}

// Spreading is that step for one cell. The conversions keep the compiler from fusing a multiplication and an addition,
// which would round differently from the vector kernels.
func Spreading(here, left, right, above, below, rate float32) float32 {
	around := (left + right) + (above + below)
	laplacian := around - float32(4*here)
	return here + float32(rate*laplacian)
}

func spread(s *Spread) {
	n := len(s.Out)
	above := s.Above[:n]
	below := s.Below[:n]
	left := s.Row[:n]
	here := s.Row[1:][:n]
	right := s.Row[2:][:n]
	for i := range s.Out {
		s.Out[i] = Spreading(here[i], left[i], right[i], above[i], below[i], s.Rate)
	}
}

// A Reaction holds the arguments of two kernels. React moves Rate * A * B from From to To in each cell, and sums what
// it moves. Settle sets the values of From that are below field.MinShare to 0, and sums From.
type Reaction struct {
	From, To, A, B []float32
	Rate           float32
	// Sums receives the sum in parts: cell i goes into part i%Lanes. So every set of kernels rounds it alike.
	Sums [Lanes]float32
}

func react(r *Reaction) {
	n := len(r.From)
	to := r.To[:n]
	a := r.A[:n]
	b := r.B[:n]
	var sums [Lanes]float32
	for i := range r.From {
		moved := float32(r.Rate * a[i] * b[i])
		r.From[i], to[i] = r.From[i]-moved, to[i]+moved
		sums[i%Lanes] += moved
	}
	r.Sums = sums
}

func settle(r *Reaction) {
	var sums [Lanes]float32
	for i, share := range r.From {
		if share < field.MinShare {
			share = 0
			r.From[i] = 0
		}
		sums[i%Lanes] += share
	}
	r.Sums = sums
}

// Sum adds up the parts of Sums.
func (r *Reaction) Sum() (sum float64) {
	for _, part := range r.Sums {
		sum += float64(part)
	}
	return sum
}
