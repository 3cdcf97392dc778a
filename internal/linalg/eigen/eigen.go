// Package eigen decomposes dense symmetric matrices.
//
// Reflections reduce the matrix to a tridiagonal one (tridiagonal.go). That is
// solved by halves (divide.go), which differ from the whole by a matrix of rank
// one (deflate.go, secular.go, rankone.go). The reflections then carry its
// eigenvectors back (reflect.go).
//
// Errors are small beside the norm of the matrix, not beside each eigenvalue.
// Work is split by size alone, so results are the same for any number of threads.
package eigen

import (
	"context"
	"errors"
	"math"

	"github.com/gbflab/gbflab/internal/linalg/dense"
)

const (
	epsilon = 0x1p-52
	// negligible is the size below which an off-diagonal part counts as zero, in a
	// matrix scaled to entries of about 1. It is far below round-off, and keeps
	// the squares of all later quantities clear of underflow and overflow.
	negligible = 1e-50
)

var (
	errNotFinite = errors.New("the matrix has an entry that is not finite")
	errOverflow  = errors.New("the matrix has an eigenvalue beyond the range of float64")
)

// Bytes is the peak memory of Symmetric on an n×n matrix, the matrix included.
func Bytes(n int) float64 {
	// Beside three square matrices there are panels, and their packed copies.
	panelColumns := min(8*n, 2048)
	return 8 * float64(n) * (3*float64(n) + float64(panelColumns))
}

// Symmetric returns the eigenvalues of a in ascending order, and orthonormal
// eigenvectors as the columns of a matrix with no gaps. Both triangles of a must
// be set and finite. It may overwrite a.
func Symmetric(ctx context.Context, a dense.Matrix) (values []float64, vectors dense.Matrix, err error) {
	if a.Rows == 0 {
		return nil, dense.Matrix{}, ctx.Err()
	}
	exponent, err := normalize(ctx, a)
	if err != nil {
		return nil, dense.Matrix{}, err
	}
	if values, vectors, err = decompose(ctx, a); err != nil {
		return nil, dense.Matrix{}, err
	}
	for k, value := range values {
		if values[k] = math.Ldexp(value, exponent); math.IsInf(values[k], 0) {
			return nil, dense.Matrix{}, errOverflow
		}
	}
	return values, vectors, nil
}

// normalize divides the lower triangle of a by 2^exponent, which is exact, so
// that its largest magnitude lies in [½, 1) or is 0.
func normalize(ctx context.Context, a dense.Matrix) (exponent int, err error) {
	largest := 0.0
	for j := 0; j < a.Cols && ctx.Err() == nil; j++ {
		for _, entry := range a.Col(j)[j:] {
			largest = max(largest, math.Abs(entry))
		}
	}
	if !(largest <= math.MaxFloat64) {
		return 0, errNotFinite
	}
	_, exponent = math.Frexp(largest)
	for j := 0; j < a.Cols && ctx.Err() == nil; j++ {
		// As one factor, the power of two could overflow.
		dense.Scale(a.Col(j)[j:], math.Ldexp(1, -exponent/2))
		dense.Scale(a.Col(j)[j:], math.Ldexp(1, exponent/2-exponent))
	}
	return exponent, ctx.Err()
}

func decompose(ctx context.Context, a dense.Matrix) ([]float64, dense.Matrix, error) {
	t, q, err := tridiagonalize(ctx, a)
	if err != nil {
		return nil, dense.Matrix{}, err
	}
	vectors, spare := dense.New(a.Rows, a.Rows), dense.New(a.Rows, a.Rows)
	found := eigenpairs{t.diagonal, vectors}
	if err := newDivider(spare).solve(ctx, found, t.offDiagonal); err != nil {
		return nil, dense.Matrix{}, err
	}
	values, err := found.sortedInto(ctx, spare)
	if err != nil {
		return nil, dense.Matrix{}, err
	}
	return values, spare, q.apply(ctx, spare)
}
