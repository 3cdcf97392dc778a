package krylov

import (
	"context"
	"slices"

	"github.com/gbflab/gbflab/internal/linalg/dense"
	"github.com/gbflab/gbflab/internal/linalg/sparse"
)

// Polynomial is a series evaluated at a matrix, by the recurrence
// Tₖ₊₁ = 2Â·Tₖ − Tₖ₋₁, where Â is the matrix with [Lo, Hi] mapped to [−1, 1].
// If ctx ends, its methods return early with a meaningless result.
type Polynomial struct {
	*Series
	twice   *sparse.Matrix // 2Â
	negated []float64      // the values of −2Â
}

// At evaluates the series at a, whose spectrum must lie in [Lo, Hi].
func (s *Series) At(a *sparse.Matrix) *Polynomial {
	p := &Polynomial{Series: s}
	if s.Degree() > 0 {
		p.twice = a.Shifted(-s.Lo/2-s.Hi/2, 4/(s.Hi-s.Lo))
		p.negated = slices.Clone(p.twice.Val)
		dense.Scale(p.negated, -1)
	}
	return p
}

// Apply overwrites x with p(A)·x.
func (p *Polynomial) Apply(ctx context.Context, x []float64) {
	previous, current := make([]float64, len(x)), slices.Clone(x)
	dense.Scale(x, p.Coefficients[0])
	for k := 1; k <= p.Degree() && ctx.Err() == nil; k++ {
		factor, c := 1.0, p.Coefficients[k]
		if k == 1 {
			factor = 0.5
		}
		for i := range x {
			previous[i] = factor*p.twice.RowTimes(i, current) - previous[i]
			x[i] += c * previous[i]
		}
		previous, current = current, previous
	}
}

// Block holds several vectors for a polynomial to be applied to at once, with
// the values of all vectors at one row side by side.
type Block struct {
	p                 *Polynomial
	top               int
	previous, current dense.Matrix
	sum               dense.Matrix // of the rows from top down
}

// NewBlock returns zero vectors of length n, of which only the rows from top
// down are read or written.
func (p *Polynomial) NewBlock(vectors, n, top int) *Block {
	return &Block{p, top, dense.New(vectors, n), dense.New(vectors, n), dense.New(vectors, n-top)}
}

// At returns the entries of all vectors at row i, to read or to write.
func (b *Block) At(i int) []float64 { return b.sum.Col(i - b.top) }

// Clear sets every vector to zero.
func (b *Block) Clear() { clear(b.sum.Data) }

// Apply overwrites each vector x with p(A)·x.
//
// The kernel only subtracts, so the recurrence runs on Sₖ = ±Tₖ·x with the signs
// + + − − + + …, for which Sₖ₊₁ = Sₖ₋₁ ∓ 2Â·Sₖ with alternating sign.
func (b *Block) Apply(ctx context.Context) {
	p, previous, current, offset := b.p, b.previous, b.current, b.top*b.sum.Rows
	clear(previous.Data)
	clear(current.Data[:offset])
	copy(current.Data[offset:], b.sum.Data)
	dense.Scale(b.sum.Data, p.Coefficients[0])
	for k := 1; k <= p.Degree() && ctx.Err() == nil; k++ {
		values, c := p.twice.Val, p.Coefficients[k]
		if k%2 == 1 {
			values = p.negated
		}
		for i := range current.Cols {
			dense.SubMulSparse(previous.Col(i), current, p.twice.Columns(i), values[p.twice.Ptr[i]:])
		}
		if k == 1 {
			dense.Scale(previous.Data, 0.5)
		}
		if k%4 < 2 {
			c = -c
		}
		dense.SubScaled(b.sum.Data, c, previous.Data[offset:])
		previous, current = current, previous
	}
}
