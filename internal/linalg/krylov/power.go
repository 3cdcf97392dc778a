package krylov

import (
	"context"
	"math"

	"github.com/gbflab/gbflab/internal/linalg/dense"
	"github.com/gbflab/gbflab/internal/linalg/sparse"
)

// Power is a leading block of Mˢ, with a shift on the end of its diagonal. It is applied
// as s products, and preconditioned by its diagonal.
type Power struct {
	M       *sparse.Matrix
	S, Size int
	// Shift is added to the diagonal from the row ShiftFrom on.
	Shift     float64
	ShiftFrom int
}

// InverseDiagonal is exact for s ≤ 2. Beyond that it takes (M²)ᵢᵢ^(s/2) for (Mˢ)ᵢᵢ, so as
// not to form the power.
func (p Power) InverseDiagonal() []float64 {
	inverse := make([]float64, p.Size)
	for i := range inverse {
		cols, vals := p.M.Row(i)
		d := 0.0
		for k, v := range vals {
			if p.S > 1 {
				d += v * v
			} else if int(cols[k]) == i {
				d = v
			}
		}
		if p.S > 2 {
			d = math.Pow(d, float64(p.S)/2)
		}
		if i >= p.ShiftFrom {
			d += p.Shift
		}
		inverse[i] = 1 / d
	}
	return inverse
}

// CG lays the matrix out. The first product skips the columns outside the block, and the
// last the rows.
func (p Power) CG(ctx context.Context) (CG, error) {
	n, factors := p.M.Len(), make([]packed, p.S)
	byShape := map[[2]int]packed{}
	for t := range factors {
		shape := [2]int{n, n}
		if t == 0 {
			shape[1] = p.Size
		}
		if t == p.S-1 {
			shape[0] = p.Size
		}
		if byShape[shape] == nil {
			var err error
			if byShape[shape], err = pack(ctx, p.M, shape[0], shape[1]); err != nil {
				return CG{}, err
			}
		}
		factors[t] = byShape[shape]
	}
	return CG{InverseDiagonal: p.InverseDiagonal(), newProduct: func() product { return p.newProduct(factors) }}, nil
}

func (p Power) newProduct(factors []packed) product {
	between := make([][]float64, min(p.S-1, 2))
	for t := range between {
		between[t] = make([]float64, p.M.Len())
	}
	var (
		factor      packed
		from, to, x []float64
		dots        = make([]float64, chunks(p.Size))
	)
	inner := func(k int) { factor.times(k, to, from) }
	last := func(k int) {
		inner(k)
		for i := max(k*chunkRows, p.ShiftFrom); i < min((k+1)*chunkRows, p.Size); i++ {
			to[i] += p.Shift * x[i]
		}
		dots[k] = dense.Dot(chunk(to, k), chunk(x, k))
	}
	return func(_ context.Context, team *crew, dst, src []float64) float64 {
		x, from = src, src
		for t := range p.S - 1 {
			factor, to = factors[t], between[t%2]
			team.each(len(factor), inner)
			from = to
		}
		factor, to = factors[p.S-1], dst
		team.each(len(factor), last)
		return sum(dots)
	}
}
