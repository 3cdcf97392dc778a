package dense

import (
	"context"
	"errors"
	"math"
)

// ErrNotPositiveDefinite reports a pivot that is not a positive number.
var ErrNotPositiveDefinite = errors.New("the matrix is not positive definite in floating point")

// narrowPanel is the width up to which a panel is factorised column by column.
const narrowPanel = 16

// Factorize overwrites the panel [A₁₁; A₂₁], which is no wider than it is
// tall, with [L₁₁; L₂₁], where A₁₁ = L₁₁·L₁₁ᵀ and L₂₁ = A₂₁·L₁₁⁻ᵀ. On a square
// panel that is the Cholesky factorisation. The upper triangle is scratch.
func Factorize(ctx context.Context, panel Matrix) error {
	m, k := panel.Rows, panel.Cols
	if k <= narrowPanel {
		return factorizeNarrow(panel)
	}
	half := (k/2 + 7) / 8 * 8
	if err := Factorize(ctx, panel.Block(0, m, 0, half)); err != nil {
		return err
	}
	rest := panel.Block(half, m, half, k)
	if err := SubMulTLower(ctx, rest, panel.Block(half, m, 0, half), panel.Block(half, k, 0, half)); err != nil {
		return err
	}
	return Factorize(ctx, rest)
}

func factorizeNarrow(panel Matrix) error {
	for j := range panel.Cols {
		column := panel.Col(j)[j:]
		SubMulVec(column, panel.Block(j, panel.Rows, 0, j), panel.Data[j:], panel.Stride)
		pivot := math.Sqrt(column[0])
		if !(pivot > 0) || math.IsInf(pivot, 1) {
			return ErrNotPositiveDefinite
		}
		column[0] = pivot
		Scale(column[1:], 1/pivot)
	}
	return nil
}

// Forward takes x = [x₁; x₂] through a factorised panel: x₁ ← L₁₁⁻¹·x₁, then
// x₂ ← x₂ − L₂₁·x₁.
func Forward(panel Matrix, x []float64) {
	const width = 8
	for left := 0; left < panel.Cols; left += width {
		right := min(left+width, panel.Cols)
		for j := left; j < right; j++ {
			column := panel.Col(j)
			xj := x[j] / column[j]
			x[j] = xj
			for i := j + 1; i < right; i++ {
				x[i] -= column[i] * xj
			}
		}
		SubMulVec(x[right:], panel.Block(right, panel.Rows, left, right), x[left:], 1)
	}
}

// Backward is the transposed step: x₁ ← L₁₁⁻ᵀ·(x₁ − L₂₁ᵀ·x₂).
func Backward(panel Matrix, x []float64) {
	for j := panel.Cols - 1; j >= 0; j-- {
		column := panel.Col(j)
		x[j] = (x[j] - Dot(column[j+1:], x[j+1:])) / column[j]
	}
}
