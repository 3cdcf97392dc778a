// Package krylov holds the iterative methods on sparse symmetric matrices.
package krylov

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gbflab/gbflab/internal/linalg/dense"
	"github.com/gbflab/gbflab/internal/linalg/sparse"
	"github.com/gbflab/gbflab/internal/parallel"
)

// Limits on the residual ‖A·u − λ·u‖, relative to the norm of A.
const (
	targetResidual = 1e-14
	// acceptedResidual serves where round-off keeps the residual above the target.
	acceptedResidual = 1e-11
	maxIterations    = 500
)

// Eigenpairs are eigenvalues in ascending order, and a unit eigenvector of each.
type Eigenpairs struct {
	Values  []float64
	Vectors [][]float64
}

// Lowest returns the k lowest eigenpairs of a, for 1 ≤ k ≤ n. Before a large
// allocation it asks reserve, and gives up with its error.
//
// The method is Knyazev's LOBPCG ("Toward the Optimal Preconditioned
// Eigensolver"), with the exact inverse of a shifted just below its spectrum as
// the preconditioner. Being a block method, it finds every copy of a repeated
// eigenvalue, which Lanczos' method on one vector does not.
func Lowest(ctx context.Context, a *sparse.Matrix, k int, reserve func(bytes float64) error) (Eigenpairs, error) {
	n, block := a.Len(), k+max(4, k/2) // spare vectors widen the gap that sets the rate
	if err := reserve(8 * 8 * float64(n) * float64(min(block, n))); err != nil {
		return Eigenpairs{}, err
	}
	norm := a.Norm()
	if math.IsInf(norm, 0) {
		return Eigenpairs{}, errors.New("the norm of the matrix passes the largest float64")
	}
	_, exponent := math.Frexp(norm)
	exponent = max(exponent, -1022)
	a = a.Shifted(0, math.Ldexp(1, -exponent))

	var pairs Eigenpairs
	var err error
	if n <= 5*block {
		pairs, err = denseEigenpairs(a, k)
	} else {
		pairs, err = iterate(ctx, a, k, block, reserve)
	}
	dense.Scale(pairs.Values, math.Ldexp(1, exponent))
	return pairs, err
}

func denseEigenpairs(a mat.Symmetric, k int) (Eigenpairs, error) {
	var eigen mat.EigenSym
	if !eigen.Factorize(a, true) {
		return Eigenpairs{}, errors.New("the dense eigensolver did not converge")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	pairs := Eigenpairs{Values: eigen.Values(nil)[:k]}
	for j := range k {
		pairs.Vectors = append(pairs.Vectors, mat.Col(nil, j, &vectors))
	}
	return pairs, nil
}

func iterate(ctx context.Context, a *sparse.Matrix, k, block int, reserve func(float64) error) (Eigenpairs, error) {
	inverse, err := factorBelowSpectrum(ctx, a, reserve)
	if err != nil {
		return Eigenpairs{}, err
	}
	n, rng := a.Len(), rand.New(rand.NewPCG(0, 0))
	x, steps, residuals := dense.New(n, block), dense.New(n, block), dense.New(n, block)
	for i := range x.Data {
		x.Data[i] = rng.NormFloat64()
	}
	space := subspace{dense.New(n, 3*block), 0}
	worst := math.Inf(1)
	for range maxIterations {
		space.size = 0
		space.extend(x)
		space.extend(residuals)
		space.extend(steps)
		values, err := space.ritz(ctx, a, x, steps)
		if err != nil {
			return Eigenpairs{}, err
		}
		norms := make([]float64, block)
		err = parallel.Each(ctx, block, func(j int) error {
			r := residuals.Col(j)
			a.MulVecTo(r, x.Col(j))
			floats.AddScaled(r, -values[j], x.Col(j))
			norms[j] = math.Sqrt(dense.Dot(r, r))
			inverse.Solve(r)
			return nil
		})
		if err != nil {
			return Eigenpairs{}, err
		}
		previous := worst
		worst = slices.Max(norms[:k])
		if worst <= targetResidual || worst <= acceptedResidual && worst > 0.9*previous {
			return Eigenpairs{values[:k], slices.Collect(slices.Chunk(x.Data[:k*n], n))}, nil
		}
	}
	return Eigenpairs{}, fmt.Errorf("the eigensolver did not converge: the relative residual is %.1e after %d iterations", worst, maxIterations)
}
