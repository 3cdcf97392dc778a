package sparse

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/gbflab/gbflab/internal/parallel"
)

// ErrTooManyEntries reports a product that would pass the caller's limit.
var ErrTooManyEntries = errors.New("the product has too many entries")

// LeadingPower returns the leading size×size block of M^s, for s ≥ 1, without
// forming the other rows. Its rows are in no particular order. A product with
// more than limit entries is refused before it is allocated.
func (m *Matrix) LeadingPower(ctx context.Context, s, size, limit int) (*Matrix, error) {
	if s == 1 {
		rows := make([]int32, size)
		for i := range rows {
			rows[i] = int32(i)
		}
		return Submatrix(m, rows), nil
	}
	power := m
	for t := 2; t <= s; t++ {
		p := product{left: power, right: m, rows: size, cols: m.Len()}
		if t == s {
			p.cols = size
		}
		var err error
		if power, err = p.compute(ctx, limit); err != nil {
			return nil, err
		}
	}
	return power, nil
}

// product is the leading rows×cols block of left·right, by Gustavson's method.
type product struct {
	left, right *Matrix
	rows, cols  int
}

const rowsPerTask = 1024

func (p product) compute(ctx context.Context, limit int) (*Matrix, error) {
	out := &Matrix{Ptr: make([]int, p.rows+1)}
	var entries atomic.Int64
	err := p.eachTask(ctx, func(acc *accumulator, lo, hi int) error {
		total := 0
		for i := lo; i < hi; i++ {
			out.Ptr[i+1] = p.count(acc, i)
			total += out.Ptr[i+1]
		}
		if entries.Add(int64(total)) > int64(limit) {
			return ErrTooManyEntries
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for i := range p.rows {
		out.Ptr[i+1] += out.Ptr[i]
	}
	out.Col, out.Val = make([]int32, out.Ptr[p.rows]), make([]float64, out.Ptr[p.rows])
	return out, p.eachTask(ctx, func(acc *accumulator, lo, hi int) error {
		for i := lo; i < hi; i++ {
			p.fill(acc, i, out)
		}
		return nil
	})
}

// accumulator is one row of the product, spread out.
type accumulator struct {
	sum     []float64
	seenBy  []int32 // 1 + the latest row that met each column
	columns []int32
}

func (p product) eachTask(ctx context.Context, do func(acc *accumulator, lo, hi int) error) error {
	n := p.right.Len()
	return parallel.Run(ctx, (p.rows+rowsPerTask-1)/rowsPerTask, func() func(int) error {
		acc := &accumulator{make([]float64, n), make([]int32, n), make([]int32, n+1)}
		return func(task int) error { return do(acc, task*rowsPerTask, min((task+1)*rowsPerTask, p.rows)) }
	})
}

// isNew is 1 the first time that a row meets a column inside the block, else 0.
// It compiles without branches, which here would be unpredictable.
func (p product) isNew(seenBy []int32, row, column int32) int {
	fresh, inside := 0, 0
	if seenBy[column] != row+1 {
		fresh = 1
	}
	if int(column) < p.cols {
		inside = 1
	}
	seenBy[column] = row + 1
	return fresh & inside
}

func (p product) count(acc *accumulator, i int) int {
	n := 0
	for _, k := range p.left.Columns(i) {
		for _, j := range p.right.Columns(int(k)) {
			n += p.isNew(acc.seenBy, int32(i), j)
		}
	}
	return n
}

func (p product) fill(acc *accumulator, i int, out *Matrix) {
	sum, seenBy, columns, n := acc.sum, acc.seenBy, acc.columns, 0
	leftCols, leftVals := p.left.Row(i)
	for a, k := range leftCols {
		cols, vals := p.right.Row(int(k))
		factor := leftVals[a]
		for b, j := range cols {
			sum[j] += factor * vals[b] // sums outside the block are never read
			columns[n] = j
			n += p.isNew(seenBy, int32(i), j)
		}
	}
	cols, vals := out.Row(i)
	for a, j := range columns[:n] {
		cols[a], vals[a], sum[j] = j, sum[j], 0
	}
}
