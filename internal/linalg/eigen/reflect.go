package eigen

import (
	"context"
	"math"

	"github.com/gbflab/gbflab/internal/linalg/dense"
)

// groupSize is the number of reflections that are applied together.
const groupSize = 96

// householder overwrites x with a v for which the orthogonal matrix I − τ·v·vᵀ
// maps x to (head, 0, …, 0). If x has that form already, τ is 0.
func householder(x []float64) (head, tau float64) {
	first, rest := x[0], x[1:]
	restSquared := dense.Dot(rest, rest)
	if restSquared < negligible*negligible {
		if math.Abs(first) < negligible {
			return 0, 0
		}
		return first, 0
	}
	// With this sign, first − head does not cancel.
	head = -math.Copysign(math.Sqrt(first*first+restSquared), first)
	x[0] = 1
	dense.Scale(rest, 1/(first-head))
	return head, (head - first) / head
}

// reflections is the product H₀·H₁·…, where Hⱼ = I − tau[j]·v·vᵀ acts on the
// coordinates after the j-th, and v is column j of vectors from the diagonal down.
type reflections struct {
	vectors dense.Matrix
	tau     []float64
}

// apply multiplies the square matrix z from the left.
//
// It works on Y = Zᵀ, because package dense transposes only a product's second
// factor. A group of reflections I − U·Vᵀ then subtracts (Y·V)·Uᵀ.
func (q reflections) apply(ctx context.Context, z dense.Matrix) error {
	if err := transpose(ctx, z); err != nil {
		return err
	}
	n, size := z.Rows, min(groupSize, len(q.tau))
	group := newReflectionGroup(n, size)
	overlaps := dense.New(n, size)
	for end := len(q.tau); end > 0; end -= size {
		first := max(end-size, 0)
		u, minusVT := group.form(q, first, end)
		y, yv := z.Block(0, n, first+1, n), dense.View(n, u.Cols, overlaps.Data)
		clear(yv.Data)
		if err := dense.SubMulT(ctx, yv, y, minusVT); err != nil {
			return err
		}
		if err := dense.SubMulT(ctx, y, yv, u); err != nil {
			return err
		}
	}
	return transpose(ctx, z)
}

// reflectionGroup is the memory for a product of reflections in the form I − U·Vᵀ
// of Bischof and Van Loan, "The WY Representation for Products of Householder
// Matrices".
type reflectionGroup struct {
	u, minusVT dense.Matrix
}

func newReflectionGroup(n, size int) reflectionGroup {
	return reflectionGroup{dense.New(n, size), dense.New(size, n)}
}

// form returns U and −Vᵀ for the reflections [first, end) of q, leaving out those
// with τ = 0. A further reflection adds v to V, and τ·(v − U·Vᵀ·v) to U.
func (g reflectionGroup) form(q reflections, first, end int) (u, minusVT dense.Matrix) {
	clear(g.u.Data)
	clear(g.minusVT.Data)
	rows, count := q.vectors.Rows-first, 0
	for j := first; j < end; j++ {
		if q.tau[j] == 0 {
			continue
		}
		v, top := q.vectors.Col(j)[j:], j-first
		var overlaps [groupSize]float64
		dense.SubMulVec(overlaps[:], g.minusVT.Block(0, count, top, rows), v, 1)
		column := g.u.Col(count)[:rows]
		copy(column[top:], v)
		dense.SubMulVec(column, g.u.Block(0, rows, 0, count), overlaps[:], 1)
		dense.Scale(column, q.tau[j])
		for i, entry := range v {
			g.minusVT.Col(top + i)[count] = -entry
		}
		count++
	}
	return g.u.Block(0, rows, 0, count), g.minusVT.Block(0, count, 0, rows)
}
