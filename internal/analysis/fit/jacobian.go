package fit

import (
	"math"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// jacobian returns the derivative of each residual by the logarithm of each parameter, by central differences. It has
// a NaN if a difference reaches values that the model refuses.
func (f *Problem) jacobian(logs []float64) *mat.Dense {
	step := 0.03 // a shorter step would measure only the noise of the runs
	if f.isSmooth() {
		step = 1e-5
	}
	evaluate := func(into, logs []float64) {
		residuals, err := f.residuals(logs)
		if err != nil {
			into[0] = math.NaN()
			return
		}
		copy(into, residuals)
	}
	jacobian := mat.NewDense(f.points, len(logs), nil)
	fd.Jacobian(jacobian, evaluate, logs, &fd.JacobianSettings{Formula: fd.Central, Step: step})
	return jacobian
}

// gaussNewton refines a minimum of a smooth model by the Gauss-Newton method, for as long as the sum of squares falls.
// Each step is the least-squares solution of J step = r, for the Jacobian J and the residuals r.
func (f *Problem) gaussNewton(best trial) trial {
	const maxIterations, negligibleStep = 20, 1e-6
	if !f.isSmooth() {
		return best
	}
	for range maxIterations {
		residuals, err := f.residuals(best.logs)
		if err != nil {
			break
		}
		var step mat.VecDense
		if err := step.SolveVec(f.jacobian(best.logs), mat.NewVecDense(len(residuals), residuals)); err != nil {
			break
		}
		next := trial{logs: make([]float64, len(best.logs))}
		floats.SubTo(next.logs, best.logs, step.RawVector().Data)
		next.sumOfSquares = f.sumOfSquares(next.logs)
		next.converged = best.converged || mat.Norm(&step, 2) < negligibleStep
		improved := next.sumOfSquares < best.sumOfSquares
		if !improved {
			break
		}
		best = next
	}
	return best
}

// standardErrors returns the square roots of the diagonal of the covariance matrix s² (JᵀJ)⁻¹, where s² is the variance
// of the residuals and J their Jacobian. With the singular value decomposition J = U Σ Vᵀ, the error of parameter i is
//
//	s sqrt(sum over k of (V[i][k] / Σ[k])²)
//
// It returns nil if the parameters are not identifiable: if some combination of them moves the model by next to nothing,
// against what another combination does or against dataNorm, the Euclidean norm of the data.
func standardErrors(jacobian *mat.Dense, variance, dataNorm float64) []float64 {
	const negligible = 1e-6
	var svd mat.SVD
	if math.IsNaN(mat.Sum(jacobian)) || !svd.Factorize(jacobian, mat.SVDThin) {
		return nil
	}
	singularValues := svd.Values(nil)
	if floats.Min(singularValues) <= negligible*max(floats.Max(singularValues), dataNorm) {
		return nil
	}
	var v mat.Dense
	svd.VTo(&v)
	errorOf := make([]float64, len(singularValues))
	scaled := make([]float64, len(singularValues))
	for i := range errorOf {
		floats.DivTo(scaled, v.RawRowView(i), singularValues)
		errorOf[i] = math.Sqrt(variance) * floats.Norm(scaled, 2)
	}
	return errorOf
}
