package solve

import (
	"context"
	"math"
	"slices"

	"github.com/gbflab/gbflab/internal/linalg/dense"
)

// featured multiplies by a kernel times a factor, entry by entry. Only single columns
// of that are known, from eachColumnBlock, so it keeps those of the samples.
//
// The base's errors carry over, since a product with a semi-definite factor of unit
// diagonal keeps the order of matrices and raises no norm.
type featured struct {
	kernelOperator // the base
	model          *model
	columns        dense.Matrix
	rounding       float64 // of their entries
}

func (k *featured) name() string { return "kernel columns with features" }
func (k *featured) ready() bool  { return k.columns.Data != nil }

func (k *featured) applyCost() float64 {
	return costPerBlockEntry * float64(k.model.size()) * float64(k.model.samples())
}

func (k *featured) setupCost() float64 {
	if k.ready() {
		return 0
	}
	return k.kernelOperator.setupCost() + float64(k.model.samples())*k.columnCost()
}

func (k *featured) accuracy() (relative, absolute float64) {
	relative, absolute = k.kernelOperator.accuracy()
	return relative, max(absolute, k.rounding)
}

func (k *featured) advance(ctx context.Context) error {
	if !k.kernelOperator.ready() {
		return k.kernelOperator.advance(ctx)
	}
	if sum, ok := k.kernelOperator.(*modeSum); ok {
		if err := sum.kernel.CheckDefinite(sum.modes.Pairs, sum.modes.f); err != nil {
			return err
		}
	}
	columns, err := k.model.sampleColumns(ctx, k.kernelOperator, 0)
	if err == nil {
		k.columns, k.rounding = columns, 4*roundOff*largest(columns.Data)
	}
	return err
}

// apply computes a column for each entry of x_U that is not 0.
func (k *featured) apply(ctx context.Context, x []float64) {
	m := k.model
	product := dense.MulVec(k.columns, x[m.unknown:])
	for j, weight := range x[:m.unknown] {
		if weight == 0 {
			continue
		}
		err := m.eachColumnBlock(ctx, k.kernelOperator, 0, j, j+1, func(_, _ int, b block) {
			for i := range product {
				product[i] += weight * b.At(i)[0]
			}
		})
		if err != nil {
			product = slices.Repeat([]float64{math.NaN()}, len(x))
			break
		}
	}
	copy(x, product)
}

// applyAtSamples returns K·b, which need be right only on W.
func (r *columns) applyAtSamples(ctx context.Context, b []float64) []float64 {
	if k, ok := r.kernel.(*featured); ok {
		return append(make([]float64, r.unknown), dense.MulVecT(k.columns, b)...)
	}
	kb := slices.Clone(b)
	r.kernel.apply(ctx, kb)
	return kb
}

// applyFactor multiplies a block of the kernel's columns by the problem's factor, if any.
func (m *model) applyFactor(b block, top, first, width int) {
	for i := top; m.factor != nil && i < m.size(); i++ {
		entries := b.At(i)
		for j := range width {
			entries[j] *= m.factor(m.rows[i], m.rows[first+j])
		}
	}
}
