// Package dense holds the dense operations of the sparse Cholesky
// factorisation, on column-major blocks. They run on AVX-512 or AVX2+FMA
// assembly where the processor has it, and on Go elsewhere or under the purego
// build tag.
//
// The operations on each entry come in an order that depends on the sizes
// alone, so results are the same for any number of threads.
package dense

import "slices"

//go:generate go run -C generate . -out ../simd_amd64.s -stubs ../simd_amd64.go -pkg dense

// Matrix is a view of column-major data: entry (i, j) is Data[i+j*Stride].
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// New returns a zero matrix.
func New(rows, cols int) Matrix { return View(rows, cols, make([]float64, rows*cols)) }

// View reads the start of data as a matrix with no gaps.
func View(rows, cols int, data []float64) Matrix { return Matrix{rows, cols, rows, data[:rows*cols]} }

// Clone copies a matrix that has no gaps.
func (m Matrix) Clone() Matrix { return View(m.Rows, m.Cols, slices.Clone(m.Data)) }

// Col returns column j, without copying.
func (m Matrix) Col(j int) []float64 { return m.Data[j*m.Stride:][:m.Rows] }

// Block returns the rows [i0, i1) of the columns [j0, j1), without copying.
func (m Matrix) Block(i0, i1, j0, j1 int) Matrix {
	return Matrix{i1 - i0, j1 - j0, m.Stride, m.Data[min(i0+j0*m.Stride, len(m.Data)):]}
}

// Dot returns xᵀy over the length of x.
func Dot(x, y []float64) float64 { return active.dot(x, y[:len(x)]) }

// SubMulVec sets y −= A·x, where x has its entries incx apart.
func SubMulVec(y []float64, a Matrix, x []float64, incx int) {
	if a.Rows == 0 || a.Cols == 0 {
		return
	}
	_, _ = a.Data[(a.Cols-1)*a.Stride+a.Rows-1], x[(a.Cols-1)*incx]
	active.subMulVec(y[:a.Rows], a.Data, a.Stride, x, incx, a.Cols)
}

// SubMulSparse sets y −= A·x for the sparse x with the given entries. Each index
// must be a column of A: the assembly does not check.
func SubMulSparse(y []float64, a Matrix, index []int32, x []float64) {
	active.subMulSparse(y[:a.Rows], a.Data, a.Stride, index, x[:len(index)])
}

// Scale multiplies x by factor.
func Scale(x []float64, factor float64) {
	for i := range x {
		x[i] *= factor
	}
}
