package eigen

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/gbflab/gbflab/internal/linalg/dense"
	"github.com/gbflab/gbflab/internal/parallel"
)

const (
	// A strip of columns stays in the cache between its two uses.
	stripWidth = 16
	// A task takes at least taskWidth columns, and there are at most maxTasks.
	taskWidth = 256
	maxTasks  = 32
)

// symmetricProduct multiplies vectors by a symmetric matrix of which only the
// lower triangle is stored. It is bound by memory, so it reads the triangle once.
type symmetricProduct struct {
	// Each task sums into its own column, which fixes the order of the additions.
	partial dense.Matrix
}

func newSymmetricProduct(n int) symmetricProduct {
	return symmetricProduct{dense.New(n, productTasks(n))}
}

func productTasks(n int) int { return min(max(n/taskWidth, 1), maxTasks) }

// multiply sets y = A·x.
func (p symmetricProduct) multiply(ctx context.Context, y []float64, a dense.Matrix, x []float64) error {
	n, tasks := a.Rows, productTasks(a.Rows)
	err := parallel.Each(ctx, tasks, func(task int) error {
		sum, end := p.partial.Col(task)[:n], (task+1)*n/tasks
		clear(sum)
		for j := task * n / tasks; j < end; j += stripWidth {
			subMulStrip(sum[j:], a.Block(j, n, j, min(j+stripWidth, end)), x[j:])
		}
		return nil
	})
	clear(y)
	for task := range tasks {
		floats.Sub(y, p.partial.Col(task)[:n])
	}
	return err
}

// subMulStrip sets y −= A·x, where A is symmetric, has the given first columns
// from the diagonal down, and is zero outside them and their mirror image.
func subMulStrip(y []float64, strip dense.Matrix, x []float64) {
	width := strip.Cols
	dense.SubMulVec(y[width:], strip.Block(width, strip.Rows, 0, width), x, 1)
	for j := range width {
		column := strip.Col(j)
		y[j] -= dense.Dot(column[j:], x[j:])
		for i := j + 1; i < width; i++ {
			y[i] -= column[i] * x[j]
		}
	}
}
