package eigen

import (
	"context"
	"math"

	"github.com/gbflab/gbflab/internal/linalg/dense"
)

// rankOne is the matrix diag(poles) + z·zᵀ with its eigenvalues, the roots. The
// eigenvector for a root λ has the entries z[i]/(poles[i] − λ).
type rankOne struct {
	poles, z []float64
	roots    []point
}

// solveRankOne finds the eigenvalues of a deflated update.
//
// Vectors formed from the given z would magnify the roots' errors, and be far from
// orthogonal. So z is replaced by the nearby vector for which the computed roots
// are exact, after Gu and Eisenstat, "A Stable and Efficient Algorithm for the
// Rank-One Modification of the Symmetric Eigenproblem".
func solveRankOne(ctx context.Context, values []float64, poles []pole) (rankOne, error) {
	k := len(poles)
	f := secular{poles: make([]float64, k), weights: make([]float64, k)}
	for i, p := range poles {
		f.poles[i], f.weights[i] = values[p.column], p.z*p.z
		f.totalWeight += f.weights[i]
	}
	r := rankOne{f.poles, make([]float64, k), make([]point, k)}
	err := inChunks(ctx, k, func(first, end int) {
		for j := first; j < end; j++ {
			r.roots[j] = f.root(j)
		}
	})
	if err != nil {
		return rankOne{}, err
	}
	return r, inChunks(ctx, k, func(first, end int) {
		for i := first; i < end; i++ {
			r.z[i] = math.Copysign(math.Sqrt(r.exactWeight(i)), poles[i].z)
		}
	})
}

// exactWeight returns zᵢ² = Πⱼ(λⱼ − dᵢ) / Πⱼ≠ᵢ(dⱼ − dᵢ), for the roots λ and poles d.
// The factors are paired so that each quotient lies in (0, 1).
func (r rankOne) exactWeight(i int) float64 {
	pole, last := r.poles[i], len(r.roots)-1
	weight := -r.roots[last].to(pole)
	for j, root := range r.roots[:i] {
		weight *= root.to(pole) / (pole - r.poles[j])
	}
	for j := i; j < last; j++ {
		weight *= r.roots[j].to(pole) / (pole - r.poles[j+1])
	}
	return weight
}

// vectorsAsRows fills the rows of dst with the unit eigenvectors for the roots from
// firstRoot on. Column c takes their entries for the pole order[c].
func (r rankOne) vectorsAsRows(ctx context.Context, dst dense.Matrix, firstRoot int, order []int) error {
	return inChunks(ctx, dst.Rows, func(first, end int) {
		roots, band := r.roots[firstRoot+first:firstRoot+end], dst.Block(first, end, 0, dst.Cols)
		var scales [chunkSize]float64
		for c, i := range order {
			column := band.Col(c)
			for j, root := range roots {
				column[j] = r.z[i] / root.to(r.poles[i])
				scales[j] += column[j] * column[j]
			}
		}
		for j := range roots {
			scales[j] = 1 / math.Sqrt(scales[j])
		}
		for c := range order {
			column := band.Col(c)
			for j := range column {
				column[j] *= scales[j]
			}
		}
	})
}
