package ode

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// extrapolations is the order of the implicit method.
const extrapolations = 7

// extrapolation is Deuflhard's method for stiff systems. It crosses a step in 1, 2, 3 and more substeps of
// the linearly implicit Euler method, (1 - hJ) dy = h f(y), and extrapolates to substeps of no length.
type extrapolation struct {
	jacobian, factors blas64.General
	pivots            []int
	table             [extrapolations][]float64
	y, rate, nudged   []float64
}

func newExtrapolation(n int) *extrapolation {
	square := func() blas64.General { return blas64.General{Rows: n, Cols: n, Stride: n, Data: make([]float64, n*n)} }
	e := &extrapolation{jacobian: square(), factors: square(), pivots: make([]int, n), y: make([]float64, n), rate: make([]float64, n), nudged: make([]float64, n)}
	for i := range e.table {
		e.table[i] = make([]float64, n)
	}
	return e
}

// linearize takes the Jacobian by central differences, which for mass action are exact at any length.
func (e *extrapolation) linearize(f System, at []float64) {
	n, least := len(at), 1e-9*slices.Max(at)
	for j, value := range at {
		h := max(1e-5*math.Abs(value), least)
		copy(e.y, at)
		e.y[j] = value + h
		f(e.y, e.nudged)
		e.y[j] = value - h
		f(e.y, e.rate)
		for i := range n {
			e.jacobian.Data[i*n+j] = (e.nudged[i] - e.rate[i]) / (2 * h)
		}
	}
}

// step writes the state after a time h, and an estimate of its error.
func (e *extrapolation) step(f System, from []float64, h float64, to, estimate []float64) {
	n := len(from)
	for row := range e.table {
		substep, change := h/float64(row+1), e.table[row]
		floats.ScaleTo(e.factors.Data, -substep, e.jacobian.Data)
		for i := range n {
			e.factors.Data[i*n+i]++
		}
		lapack64.Getrf(e.factors, e.pivots) // a singular matrix gives NaN, and so a shorter step
		clear(change)
		for range row + 1 {
			f(floats.AddTo(e.y, from, change), e.rate)
			lapack64.Getrs(blas.NoTrans, e.factors, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: e.rate}, e.pivots)
			floats.AddScaled(change, substep, e.rate)
		}
		// Aitken and Neville's scheme, in place: table[0] ends as the value of the highest order.
		for k := row - 1; k >= 0; k-- {
			for i, finer := range e.table[k+1] {
				e.table[k][i] = finer + (finer-e.table[k][i])*float64(k+1)/float64(row-k)
			}
		}
	}
	floats.AddTo(to, from, e.table[0])
	floats.SubTo(estimate, e.table[0], e.table[1])
}
