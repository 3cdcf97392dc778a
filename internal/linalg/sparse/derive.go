package sparse

import (
	"iter"
	"slices"
	"sync"
)

// WithDiagonal returns the matrix whose entry (i, j) is off(i, j, mᵢⱼ) where m
// stores one off the diagonal, and diag(i, mᵢᵢ) on it. The whole diagonal is
// stored, zeros included, and ascending rows stay ascending.
func (m *Matrix) WithDiagonal(diag func(i int, v float64) float64, off func(i, j int, v float64) float64) *Matrix {
	out := WithCapacity(m.Len(), len(m.Col)+m.Len())
	for i := range m.Len() {
		cols, vals := m.Row(i)
		slot, old := -1, 0.0
		for k, j := range cols {
			if slot < 0 && int(j) >= i {
				slot = len(out.Col)
				out.Append(int32(i), 0)
			}
			if int(j) == i {
				old = vals[k]
			} else {
				out.Append(j, off(i, int(j), vals[k]))
			}
		}
		if slot < 0 {
			slot = len(out.Col)
			out.Append(int32(i), 0)
		}
		out.Val[slot] = diag(i, old)
		out.EndRow()
	}
	return out
}

// Shifted returns scale·(M + shift·I), with the whole diagonal stored.
func (m *Matrix) Shifted(shift, scale float64) *Matrix {
	return m.WithDiagonal(
		func(_ int, v float64) float64 { return scale * (v + shift) },
		func(_, _ int, v float64) float64 { return scale * v })
}

// zeroed lends all-zero index maps, so that cutting a small submatrix out of a
// large matrix costs only the small one's size.
var zeroed = sync.Pool{New: func() any { return new([]int32) }}

// Submatrix returns the principal submatrix on the given distinct rows,
// numbered in their order. Its rows ascend only if those given do.
func Submatrix[I ~int32](m *Matrix, rows []I) *Matrix {
	lent := zeroed.Get().(*[]int32)
	if len(*lent) < m.Len() {
		*lent = make([]int32, m.Len())
	}
	position, nnz := *lent, 0 // position is 1-based; 0 means left out
	for k, i := range rows {
		position[i] = int32(k + 1)
		nnz += m.Ptr[i+1] - m.Ptr[i]
	}
	out := WithCapacity(len(rows), nnz)
	for _, i := range rows {
		cols, vals := m.Row(int(i))
		for k, j := range cols {
			if p := position[j]; p != 0 {
				out.Append(p-1, vals[k])
			}
		}
		out.EndRow()
	}
	for _, i := range rows {
		position[i] = 0
	}
	zeroed.Put(lent)
	return out
}

// Transposed returns the transpose with ascending rows. For a symmetric matrix
// that is the same matrix, sorted.
func (m *Matrix) Transposed() *Matrix {
	return Collect(m.Len(), func(add func(i, j int32, v float64)) {
		for i := range m.Len() {
			cols, vals := m.Row(i)
			for k, j := range cols {
				add(j, int32(i), vals[k])
			}
		}
	})
}

// Collect groups entries by row, in the order given, repeats included.
// It calls entries twice, which must give the same entries each time.
func Collect(n int, entries func(add func(i, j int32, v float64))) *Matrix {
	ptr := make([]int, n+1)
	entries(func(i, _ int32, _ float64) { ptr[i+1]++ })
	for i := range n {
		ptr[i+1] += ptr[i]
	}
	out := &Matrix{Ptr: ptr, Col: make([]int32, ptr[n]), Val: make([]float64, ptr[n])}
	next := slices.Clone(ptr)
	entries(func(i, j int32, v float64) {
		out.Col[next[i]], out.Val[next[i]] = j, v
		next[i]++
	})
	return out
}

// Reach appends to order the rows joined to start by stored entries, breadth
// first, and marks them in seen. It adds nothing if start is already marked.
func Reach[I ~int32](m *Matrix, start I, seen []bool, order []I) []I {
	if seen[start] {
		return order
	}
	seen[start] = true
	head := len(order)
	for order = append(order, start); head < len(order); head++ {
		for _, j := range m.Columns(int(order[head])) {
			if !seen[j] {
				seen[j] = true
				order = append(order, I(j))
			}
		}
	}
	return order
}

// Components yields the rows of each connected component, breadth first from its
// lowest row, in the order of those.
func Components[I ~int32](m *Matrix) iter.Seq[[]I] {
	return func(yield func([]I) bool) {
		seen := make([]bool, m.Len())
		for start := range I(m.Len()) {
			if rows := Reach(m, start, seen, nil); rows != nil && !yield(rows) {
				return
			}
		}
	}
}

// Find returns the root of i in a union–find forest, and halves the path to it.
func Find(parent []int32, i int32) int32 {
	for parent[i] != i {
		parent[i] = parent[parent[i]]
		i = parent[i]
	}
	return i
}
