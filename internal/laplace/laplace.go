// Package laplace builds Laplacians from adjacency matrices.
package laplace

import (
	"math"

	"github.com/gbflab/gbflab/internal/linalg/sparse"
)

// General returns diag(diagonal) − A.
func General(a *sparse.Matrix, diagonal []float64) *sparse.Matrix {
	return a.WithDiagonal(
		func(i int, _ float64) float64 { return diagonal[i] },
		func(_, _ int, w float64) float64 { return -w })
}

// Normalized returns N^(−1/2)·(diag(diagonal) − A)·N^(−1/2) for N = diag(norm).
// Where norm is 0, at an isolated node, the row is zero.
func Normalized(a *sparse.Matrix, diagonal, norm []float64) *sparse.Matrix {
	root := make([]float64, len(norm))
	for i, d := range norm {
		root[i] = math.Sqrt(d)
	}
	return a.WithDiagonal(
		func(i int, _ float64) float64 {
			if norm[i] == 0 {
				return 0
			}
			return diagonal[i] / norm[i]
		},
		func(i, j int, w float64) float64 { return -w / (root[i] * root[j]) })
}
