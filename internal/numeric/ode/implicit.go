package ode

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// implicitOrder is the order of the implicit method, which is also the most substeps that it cuts a step into.
const implicitOrder = 7

// An extrapolation takes steps by Deuflhard's method for stiff systems. It crosses a step in 1, 2, 3 and more substeps
// of the linearly implicit Euler method,
//
//	(I - hJ) dy = h f(y),  where J is the Jacobian at the start of the step,
//
// and extrapolates the results to substeps of no length.
type extrapolation struct {
	jacobian blas64.General
	// factors and pivots hold the LU decomposition of I - hJ.
	factors blas64.General
	pivots  []int
	// table holds estimates of the change of y over the step. Row k starts as the one from k+1 substeps.
	table [implicitOrder][]float64
	// These are scratch space.
	y, rate, rateAbove []float64
}

func newExtrapolation(n int) *extrapolation {
	e := &extrapolation{
		jacobian:  newSquareMatrix(n),
		factors:   newSquareMatrix(n),
		pivots:    make([]int, n),
		y:         make([]float64, n),
		rate:      make([]float64, n),
		rateAbove: make([]float64, n),
	}
	for i := range e.table {
		e.table[i] = make([]float64, n)
	}
	return e
}

func newSquareMatrix(n int) blas64.General {
	return blas64.General{Rows: n, Cols: n, Stride: n, Data: make([]float64, n*n)}
}

// linearize takes the Jacobian at a state by central differences. Mass action is quadratic in the state, so for it
// they have no truncation error, however large the increment.
func (e *extrapolation) linearize(f System, at []float64) {
	n := len(at)
	minIncrement := 1e-9 * slices.Max(at)
	for j, value := range at {
		increment := max(1e-5*math.Abs(value), minIncrement)
		copy(e.y, at)
		e.y[j] = value + increment
		f(e.y, e.rateAbove)
		e.y[j] = value - increment
		f(e.y, e.rate)
		for i := range n {
			e.jacobian.Data[i*n+j] = (e.rateAbove[i] - e.rate[i]) / (2 * increment)
		}
	}
}

// step writes the state after a time h, and an estimate of its error: its difference from the result one order lower.
func (e *extrapolation) step(f System, from []float64, h float64, to, localError []float64) {
	for row := range e.table {
		e.euler(f, from, h, row+1, e.table[row])
		// This is the Aitken-Neville scheme, in place. It leaves in table[k] the value of order row-k+1.
		for k := row - 1; k >= 0; k-- {
			for i, finer := range e.table[k+1] {
				coarser := e.table[k][i]
				e.table[k][i] = finer + (finer-coarser)*float64(k+1)/float64(row-k)
			}
		}
	}
	floats.AddTo(to, from, e.table[0])
	floats.SubTo(localError, e.table[0], e.table[1])
}

// euler writes the change of the state over a time h, crossed in so many substeps of the linearly implicit Euler method.
func (e *extrapolation) euler(f System, from []float64, h float64, substeps int, change []float64) {
	n := len(from)
	substep := h / float64(substeps)
	floats.ScaleTo(e.factors.Data, -substep, e.jacobian.Data)
	for i := range n {
		e.factors.Data[i*n+i]++
	}
	lapack64.Getrf(e.factors, e.pivots) // A singular matrix leads to NaN, and so to a shorter step.

	rateColumn := blas64.General{Rows: n, Cols: 1, Stride: 1, Data: e.rate}
	clear(change)
	for range substeps {
		floats.AddTo(e.y, from, change)
		f(e.y, e.rate)
		lapack64.Getrs(blas.NoTrans, e.factors, rateColumn, e.pivots) // This overwrites e.rate with (I - hJ)^-1 f(y).
		floats.AddScaled(change, substep, e.rate)
	}
}
