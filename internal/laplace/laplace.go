// Package laplace builds Laplacians from adjacency matrices.
package laplace

import (
	"math"

	"github.com/gbflab/gbflab/internal/linalg/sparse"
	"github.com/gbflab/gbflab/internal/spectrum"
)

// General returns diag(diagonal) − A.
func General(a *sparse.Matrix, diagonal []float64) *sparse.Matrix {
	return a.WithDiagonal(
		func(i int, _ float64) float64 { return diagonal[i] },
		func(_, _ int, w float64) float64 { return -w })
}

// Standard returns diag(diagonal) − A, for a diagonal of at least the degrees.
func Standard(a *sparse.Matrix, diagonal []float64) *spectrum.Operator {
	return spectrum.Semidefinite(General(a, diagonal), math.Inf(1))
}

// Normalized returns N^(−1/2)·(diag(diagonal) − A)·N^(−1/2) for N = diag(norm).
// It needs degrees ≤ diagonal ≤ norm. Where norm is 0, at an isolated node, the
// row is zero.
func Normalized(a *sparse.Matrix, diagonal, norm []float64) *spectrum.Operator {
	root := make([]float64, len(norm))
	for i, d := range norm {
		root[i] = math.Sqrt(d)
	}
	m := a.WithDiagonal(
		func(i int, _ float64) float64 {
			if norm[i] == 0 {
				return 0
			}
			return diagonal[i] / norm[i]
		},
		func(i, j int, w float64) float64 { return -w / (root[i] * root[j]) })
	return spectrum.Semidefinite(m, 2)
}
