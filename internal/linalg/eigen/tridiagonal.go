package eigen

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/gbflab/gbflab/internal/linalg/dense"
)

// panelWidth is the number of reflections whose updates are applied together.
const panelWidth = 32

// tridiagonal is a symmetric matrix in which offDiagonal[i] joins i and i+1.
type tridiagonal struct {
	diagonal, offDiagonal []float64
}

// tridiagonalize finds T and Q with A = Q·T·Qᵀ from the lower triangle of a,
// where it then stores Q.
//
// Reflecting both sides of A in I − τ·v·vᵀ subtracts v·wᵀ + w·vᵀ, where
// w = p − ½τ(pᵀv)·v and p = τ·A·v. These updates are held back for a panel of
// columns and applied as one matrix product, after Dongarra, Hammarling and
// Sorensen, "Block Reduction of Matrices to Condensed Forms for Eigenvalue
// Computations".
func tridiagonalize(ctx context.Context, a dense.Matrix) (tridiagonal, reflections, error) {
	n := a.Rows
	t := tridiagonal{make([]float64, n), make([]float64, n-1)}
	q := reflections{a.Block(1, n, 0, n-1), make([]float64, n-1)}
	r := newReduction(a)
	for j := range n - 1 {
		column := r.column(j)
		v := column[1:]
		t.diagonal[j] = column[0]
		t.offDiagonal[j], q.tau[j] = householder(v)
		if err := r.reflect(ctx, j+1, v, q.tau[j]); err != nil {
			return tridiagonal{}, reflections{}, err
		}
	}
	t.diagonal[n-1] = r.column(n - 1)[0]
	return t, q, nil
}

// reduction is the symmetric matrix a − left·rightᵀ. The first pending columns of
// left are v, w, v, w, … and those of right are w, v, w, v, …
type reduction struct {
	a, left, right dense.Matrix
	pending        int
	product        symmetricProduct
}

func newReduction(a dense.Matrix) *reduction {
	n, width := a.Rows, 2*min(panelWidth, a.Rows)
	return &reduction{a: a, left: dense.New(n, width), right: dense.New(n, width), product: newSymmetricProduct(n)}
}

// trailing returns the parts that make up the rows and columns from first on.
func (r *reduction) trailing(first int) (a, left, right dense.Matrix) {
	n := r.a.Rows
	return r.a.Block(first, n, first, n), r.left.Block(first, n, 0, r.pending), r.right.Block(first, n, 0, r.pending)
}

// column brings column j up to date from the diagonal down, and returns that part.
func (r *reduction) column(j int) []float64 {
	a, left, right := r.trailing(j)
	dense.SubMulVec(a.Col(0), left, right.Data, right.Stride)
	return a.Col(0)
}

// reflect applies I − τ·v·vᵀ to the rows and columns from first on.
func (r *reduction) reflect(ctx context.Context, first int, v []float64, tau float64) error {
	if tau == 0 {
		return ctx.Err()
	}
	a, left, right := r.trailing(first)
	w := r.right.Col(r.pending)[first:]
	if err := r.product.multiply(ctx, w, a, v); err != nil {
		return err
	}
	var overlaps [2 * panelWidth]float64
	for k := range r.pending {
		overlaps[k] = dense.Dot(right.Col(k), v)
	}
	dense.SubMulVec(w, left, overlaps[:], 1)
	dense.Scale(w, tau)
	floats.AddScaled(w, -tau/2*dense.Dot(w, v), v)

	copy(r.left.Col(r.pending)[first:], v)
	copy(r.left.Col(r.pending + 1)[first:], w)
	copy(r.right.Col(r.pending + 1)[first:], v)
	if r.pending += 2; r.pending < r.left.Cols {
		return nil
	}
	a, left, right = r.trailing(first)
	r.pending = 0
	return dense.SubMulTLower(ctx, a, left, right)
}
