// Package spectral finds the eigenvectors of a graph's Laplacian: its Fourier
// basis. The lower the eigenvalue, the smoother the eigenvector.
package spectral

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gbflab/gbflab/internal/linalg/krylov"
	"github.com/gbflab/gbflab/internal/linalg/sparse"
	"github.com/gbflab/gbflab/internal/solve"
)

// Basis holds orthonormal eigenvectors of an operator, lowest eigenvalue first.
//
// Each is signed so that its entry of largest magnitude is positive; among
// entries that tie to round-off, the first decides. Within a repeated
// eigenvalue the choice of vectors is arbitrary, but the same on each run.
type Basis struct {
	pairs krylov.Eigenpairs
}

// Lowest returns the count lowest eigenpairs of a symmetric matrix, such as a
// graph's Laplacian. It costs a few sparse factorisations, and memory for about
// 12·count signals. Each pair has ‖L·u − λ·u‖ ≤ 2e-11·‖L‖∞, or there is an error.
func Lowest(operator mat.Matrix, count int) (*Basis, error) {
	a, err := sparse.From(operator)
	if err != nil {
		return nil, err
	}
	if count < 1 || count > a.Len() {
		return nil, fmt.Errorf("%d eigenpairs were asked of a matrix that has %d", count, a.Len())
	}
	pairs, err := krylov.Lowest(context.Background(), a, count, solve.Reserve)
	if err != nil {
		return nil, err
	}
	for _, u := range pairs.Vectors {
		fixSign(u)
	}
	return &Basis{pairs}, nil
}

func fixSign(u []float64) {
	nearLargest := (1 - 1e-8) * floats.Norm(u, math.Inf(1))
	for _, v := range u {
		if math.Abs(v) >= nearLargest {
			floats.Scale(math.Copysign(1, v), u)
			return
		}
	}
}

// Len returns the number of eigenpairs.
func (b *Basis) Len() int { return len(b.pairs.Values) }

// Values returns the eigenvalues in ascending order.
func (b *Basis) Values() []float64 { return append([]float64(nil), b.pairs.Values...) }

// Vector returns the k-th eigenvector, counting from 0: the papers' u₁ is
// Vector(0).
func (b *Basis) Vector(k int) []float64 { return append([]float64(nil), b.pairs.Vectors[k]...) }
