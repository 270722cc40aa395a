package simd

import "github.com/epigpu/epigpu/internal/state/field"

// Lanes is the number of shares in the widest register. A row of shares is a multiple of it long.
const Lanes = 2 * Vector

// A Spread sets Out to Row plus Rate times its Laplacian. Row starts one share early and ends one late.
type Spread struct {
	Out, Above, Row, Below []float32
	Rate                   float32
}

// Spreading is that for one cell. The conversion keeps the compiler from fusing a multiply and an add.
func Spreading(here, left, right, above, below, rate float32) float32 {
	return here + float32(rate*(((left+right)+(above+below))-float32(4*here)))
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

// A Reaction moves Rate * A * B from From to To, and sets Sums to its sum in each lane.
type Reaction struct {
	From, To, A, B []float32
	Rate           float32
	Sums           [Lanes]float32
}

func react(r *Reaction) {
	n := len(r.From)
	to := r.To[:n]
	a := r.A[:n]
	b := r.B[:n]
	sums := [Lanes]float32{}
	for i := range r.From {
		moved := float32(r.Rate * a[i] * b[i])
		r.From[i], to[i], sums[i%Lanes] = r.From[i]-moved, to[i]+moved, sums[i%Lanes]+moved
	}
	r.Sums = sums
}

// settle sets the shares of From that are below field.Least to 0, and Sums to their sum in each lane.
func settle(r *Reaction) {
	var sums [Lanes]float32
	for i, share := range r.From {
		if share < field.MinShare {
			share, r.From[i] = 0, 0
		}
		sums[i%Lanes] += share
	}
	r.Sums = sums
}

// Sum adds up the lanes.
func (r *Reaction) Sum() (sum float64) {
	for _, lane := range r.Sums {
		sum += float64(lane)
	}
	return sum
}
