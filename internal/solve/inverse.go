package solve

import (
	"context"
	"math"
	"runtime"

	"gonum.org/v1/gonum/mat"

	"github.com/gbflab/gbflab/internal/linalg/cholesky"
	"github.com/gbflab/gbflab/internal/linalg/dense"
	"github.com/gbflab/gbflab/internal/parallel"
)

// blockWidth kernel columns are found at once.
const blockWidth = 32

// inversePower applies K = (εI + L)^(−s) by s solves with one sparse factor.
type inversePower struct {
	*model
	symbolic  *cholesky.Symbolic
	factor    *cholesky.Factor
	condition float64
}

// analyze also checks that there is room for the given rows of the columns.
func (k *inversePower) analyze(ctx context.Context, rows int) (err error) {
	if k.symbolic, err = cholesky.Analyze(ctx, k.m); err != nil {
		return err
	}
	blocks := min(k.samples()+blockWidth, blockWidth*runtime.GOMAXPROCS(0))
	return Reserve(k.symbolic.Bytes() + 8*(float64(rows)*float64(k.samples())+float64(blocks)*float64(k.m.Len())))
}

// factorize fails if the kernel cannot be had to the given relative error.
func (k *inversePower) factorize(ctx context.Context, tolerance float64) (err error) {
	if k.factor, err = k.symbolic.Factorize(ctx, k.m); err != nil {
		return breakdown(err)
	}
	k.condition, err = sparseFactored(k.m, k.factor.Solve, func(x []float64) []float64 {
		product := make([]float64, len(x))
		k.m.MulVecTo(product, x)
		return product
	}).condition()
	if err == nil && k.inherentError() > tolerance {
		return &ConditionError{math.Pow(k.condition, float64(k.power))}
	}
	return err
}

func (k *inversePower) inherentError() float64 { return float64(k.power) * roundOff * k.condition }

func (k *inversePower) apply(x []float64) {
	for range k.power {
		k.factor.Solve(x)
	}
}

// columns returns K(·, w) for each sample w, from the given row down.
func (k *inversePower) columns(ctx context.Context, top int) (dense.Matrix, error) {
	count := k.samples()
	out := dense.New(k.m.Len()-top, count)
	return out, parallel.Run(ctx, (count+blockWidth-1)/blockWidth, func() func(int) error {
		block := k.factor.NewBlock(min(count, blockWidth))
		return func(task int) error {
			first := task * blockWidth
			width := min(blockWidth, count-first)
			block.Clear()
			for j := range width {
				block.At(k.unknown + first + j)[j] = 1
			}
			for range k.power {
				block.Solve()
			}
			for i := range out.Rows {
				for j, v := range block.At(top + i)[:width] {
					out.Col(first + j)[i] = v
				}
			}
			return nil
		}
	})
}

// shownError is the most that a kernel shown to the user may be wrong by,
// relative to its largest entry.
const shownError = 1e-6

// Basis returns the n×N matrix of the kernel's columns at the samples.
func (s *System) Basis(ctx context.Context) (*mat.Dense, error) {
	return s.model.kernelRows(ctx, s.model.rows, s.model.size)
}

// KernelMatrix returns K_W, in the order of the samples.
func (s *System) KernelMatrix(ctx context.Context) (*mat.SymDense, error) {
	n := s.model.samples()
	gram, err := s.model.kernelRows(ctx, s.model.sampleOrder, n)
	if err != nil {
		return nil, err
	}
	return mat.NewSymDense(n, gram.RawMatrix().Data), nil
}

// kernelRows puts the last len(rows) rows of the kernel's columns in the given
// rows of a matrix of the given height, in the problem's scale.
func (m *model) kernelRows(ctx context.Context, rows []int32, height int) (*mat.Dense, error) {
	k := &inversePower{model: m}
	if err := k.analyze(ctx, len(rows)+height); err != nil {
		return nil, err
	}
	if err := k.factorize(ctx, shownError); err != nil {
		return nil, err
	}
	scaled, err := k.columns(ctx, m.m.Len()-len(rows))
	if err != nil {
		return nil, err
	}
	out := mat.NewDense(height, m.samples(), nil)
	for j, given := range m.sampleOrder {
		for i, v := range scaled.Col(j) {
			out.Set(int(rows[i]), int(given), math.Ldexp(v, -m.exponent*m.power))
		}
	}
	return out, nil
}
