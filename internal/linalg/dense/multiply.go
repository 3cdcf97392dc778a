package dense

import "context"

// SubScaled sets y −= factor·x over the length of y.
func SubScaled(y []float64, factor float64, x []float64) {
	if len(y) > 0 {
		active.subMulVec(y, x[:len(y)], 0, []float64{factor}, 0, 1)
	}
}

// MulVec returns A·x.
func MulVec(a Matrix, x []float64) []float64 {
	y := make([]float64, a.Rows)
	SubMulVec(y, a, x, 1)
	negate(y)
	return y
}

// MulVecT returns Aᵀ·x.
func MulVecT(a Matrix, x []float64) []float64 {
	y := make([]float64, a.Cols)
	for j := range y {
		y[j] = Dot(a.Col(j), x)
	}
	return y
}

// SubMulSymmetric sets y −= A·x. The symmetric A has the panel as its first columns,
// read from the diagonal down, and is zero outside them and their mirror image.
func SubMulSymmetric(y []float64, panel Matrix, x []float64) {
	x, y = x[:panel.Rows], y[:panel.Rows]
	for j := 0; j < panel.Cols; j += active.stripCols {
		strip, rows, cols := panel.strip(j)
		active.symmetricStrip(strip, panel.Stride, rows, cols, x[j:], y[j:])
	}
}

// MulT returns A·Bᵀ.
func MulT(a, b Matrix) Matrix {
	c := New(a.Rows, b.Rows)
	_ = SubMulT(context.Background(), c, a, b) // only a context can make it fail
	negate(c.Data)
	return c
}

// negate leaves a zero positive.
func negate(x []float64) {
	for i, v := range x {
		x[i] = 0 - v
	}
}
