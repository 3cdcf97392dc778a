// Package eigen decomposes dense symmetric matrices.
package eigen

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/gbflab/gbflab/internal/linalg/dense"
)

// Bytes is the peak memory of Symmetric on an n×n matrix, the matrix included.
func Bytes(n int) float64 { return 3 * 8 * float64(n) * float64(n) }

// Symmetric returns the eigenvalues of a in ascending order, and orthonormal
// eigenvectors as the columns of a matrix with no gaps. Both triangles of a must
// be set and finite. It may overwrite a.
func Symmetric(ctx context.Context, a dense.Matrix) (values []float64, vectors dense.Matrix, err error) {
	n := a.Rows
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(n, a.Data), true) {
		return nil, dense.Matrix{}, errors.New("the dense eigensolver did not converge")
	}
	var byRows mat.Dense
	eigen.VectorsTo(&byRows)
	return eigen.Values(nil), dense.View(n, n, mat.DenseCopyOf(byRows.T()).RawMatrix().Data), ctx.Err()
}
