package dense

import (
	"context"
)

const (
	// Up to smallFactor entries of A, packing costs more than it saves.
	smallFactor = 1 << 14
	// Below parallelWork multiplications, so does waking another thread.
	parallelWork = 1 << 22
)

// SubMulT sets C −= A·Bᵀ. It fails only if ctx ends.
func SubMulT(ctx context.Context, c, a, b Matrix) error { return subMulT(ctx, &c, &a, &b, false) }

// SubMulTLower is SubMulT on and below the diagonal of C. The entries above it
// are left with arbitrary values.
func SubMulTLower(ctx context.Context, c, a, b Matrix) error { return subMulT(ctx, &c, &a, &b, true) }

func subMulT(ctx context.Context, c, a, b *Matrix, lower bool) error {
	if c.Rows == 0 || c.Cols == 0 || a.Cols == 0 {
		return nil
	}
	c.mustHold(c.Rows, c.Cols)
	a.mustHold(c.Rows, a.Cols)
	b.mustHold(c.Cols, a.Cols)
	if size := c.Rows * a.Cols; size > smallFactor || size*c.Cols >= parallelWork {
		return subMulPacked(ctx, c, a, b, lower)
	}
	for j, top := 0, 0; j < c.Cols; j += active.stripCols {
		if lower {
			if top = j; top >= c.Rows {
				break
			}
		}
		active.subMulStrip(c.Data[top+j*c.Stride:], c.Stride, c.Rows-top, min(active.stripCols, c.Cols-j),
			a.Data[top:], a.Stride, active.tileRows, b.Data[j:], b.Stride, a.Cols)
	}
	return nil
}
