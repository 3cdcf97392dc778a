package solve

import (
	"context"
	"math"
	"runtime"

	"github.com/gbflab/gbflab/internal/fault"
	"github.com/gbflab/gbflab/internal/linalg/cholesky"
	"github.com/gbflab/gbflab/internal/linalg/dense"
	"github.com/gbflab/gbflab/internal/linalg/krylov"
	"github.com/gbflab/gbflab/internal/linalg/sparse"
	"github.com/gbflab/gbflab/internal/parallel"
)

// kernelOperator multiplies by the kernel K, in the model's order, once it is ready.
type kernelOperator interface {
	stage
	name() string
	// applyCost is that of one vector alone, and columnCost that of one in a block.
	applyCost() float64
	columnCost() float64
	apply(ctx context.Context, x []float64)
	// newBlock returns vectors that are zero above the row top, and are not read there.
	newBlock(vectors, top int) block
	// accuracy bounds the error of K in two parts: one relative to each Fourier
	// coefficient, and one absolute.
	accuracy() (relative, absolute float64)
}

// block holds several vectors, for K to be applied to at once.
type block interface {
	At(row int) []float64
	Clear()
	Apply(ctx context.Context)
}

// blockWidth kernel columns are found at once.
const blockWidth = 32

// eachColumnBlock computes the columns first to end−1 of K, from the row top down,
// and calls use in parallel with each block of them.
func (m *model) eachColumnBlock(ctx context.Context, k kernelOperator, top, first, end int, use func(first, width int, b block)) error {
	const arrays = 3
	tasks, vectors := (end-first+blockWidth-1)/blockWidth, min(end-first, blockWidth)
	if err := forFit.Reserve(8 * arrays * float64(vectors*min(tasks, runtime.GOMAXPROCS(0))) * float64(m.size())); err != nil {
		return err
	}
	return parallel.Run(ctx, tasks, func() func(int) error {
		b := k.newBlock(vectors, top)
		return func(task int) error {
			start := first + task*blockWidth
			width := min(blockWidth, end-start)
			b.Clear()
			for j := range width {
				b.At(start + j)[j] = 1
			}
			b.Apply(ctx)
			use(start, width, b)
			return ctx.Err()
		}
	})
}

// sampleColumns returns K(·, w) for each sample w, from the row top down.
func (m *model) sampleColumns(ctx context.Context, k kernelOperator, top int) (dense.Matrix, error) {
	if err := forFit.Reserve(8 * float64(m.size()-top) * float64(m.samples())); err != nil {
		return dense.Matrix{}, err
	}
	out := dense.New(m.size()-top, m.samples())
	return out, m.eachColumnBlock(ctx, k, top, m.unknown, m.size(), func(first, width int, b block) {
		for i := range out.Rows {
			for j, v := range b.At(top + i)[:width] {
				out.Col(first - m.unknown + j)[i] = v
			}
		}
	})
}

// inversePower applies a spline's K = (εI + L)^(−s) by s solves with one factor.
type inversePower struct {
	*sparseFactor
	s int
}

func newInversePower(m *model) inversePower {
	return inversePower{s: m.wholePower(), sparseFactor: &sparseFactor{
		size: m.size(), entries: float64(len(m.m.Col)),
		build: func(context.Context) (*sparse.Matrix, error) { return m.m, nil },
		times: func(x []float64) []float64 { return powerTimes(m.m, 1, x) },
	}}
}

func (k inversePower) name() string       { return "kernel columns" }
func (k inversePower) applyCost() float64 { return float64(k.s) * k.solveCost() }
func (k inversePower) columnCost() float64 {
	return float64(k.s) * costPerBlockEntry * k.factorEntries()
}

func (k inversePower) accuracy() (relative, absolute float64) {
	return float64(k.s) * roundOff * k.condition(), 0
}

func (k inversePower) advance(ctx context.Context) error {
	err := k.sparseFactor.advance(ctx)
	if relative, _ := k.accuracy(); err == nil && relative > usableError {
		return &fault.ConditionError{Condition: math.Pow(k.condition(), float64(k.s))}
	}
	return err
}

func (k inversePower) apply(ctx context.Context, x []float64) {
	for t := 0; t < k.s && ctx.Err() == nil; t++ {
		k.factor.Solve(x)
	}
}

func (k inversePower) newBlock(vectors, _ int) block { return solves{k.factor.NewBlock(vectors), k.s} }

type solves struct {
	*cholesky.Block
	count int
}

func (b solves) Apply(ctx context.Context) {
	for t := 0; t < b.count && ctx.Err() == nil; t++ {
		b.Solve()
	}
}

// polynomial applies a function of the operator by its Chebyshev series, with
// products alone.
type polynomial struct {
	*model
	f func(lambda float64) float64
	// mustBePositive gives the route up where f is not positive between the bounds
	// of the spectrum. Only the eigenvalues can then tell if the kernel is definite.
	mustBePositive bool
	series         *krylov.Series
	evaluated      *krylov.Polynomial
}

func newKernelPolynomial(m *model) *polynomial {
	return &polynomial{model: m, f: m.kernel.Function(), mustBePositive: !m.kernel.Positive()}
}

func (k *polynomial) name() string { return "matrix-free kernel columns" }
func (k *polynomial) ready() bool  { return k.evaluated != nil }

// products counts the entries met in applying the series to one vector.
func (k *polynomial) products() float64 {
	degree := 1.0
	if k.series != nil {
		degree = float64(k.series.Degree() + 1)
	} else if eps, spline := k.kernel.Eps(); spline && k.unit > 0 {
		degree = 10 * math.Sqrt(k.unit/max(math.Abs(eps), 1e-8*k.unit))
	}
	return degree * float64(len(k.operator.Col)+k.size())
}

func (k *polynomial) applyCost() float64  { return costPerProductEntry * k.products() }
func (k *polynomial) columnCost() float64 { return costPerBlockEntry * k.products() }

func (k *polynomial) setupCost() float64 {
	if k.series != nil {
		return 0
	}
	return 1e5 + 30*float64(len(k.operator.Col))
}

func (k *polynomial) advance(ctx context.Context) error {
	if k.series != nil {
		k.evaluated = k.series.At(k.reordered())
		return nil
	}
	lo, hi, err := k.operator.Interval(ctx)
	if err != nil {
		return err
	}
	series, err := krylov.Approximate(k.f, lo, hi, roundOff)
	if err != nil || k.mustBePositive && series.Least <= 0 {
		return errUnsuited
	}
	k.series = series
	return nil
}

// accuracy counts, beside the truncation, the round-off of the recurrence. Near
// an end of the interval that acts as a small shift of the eigenvalues.
func (k *polynomial) accuracy() (relative, absolute float64) {
	degree := float64(k.series.Degree())
	return roundOff * degree * degree / 100, k.series.Error
}

func (k *polynomial) apply(ctx context.Context, x []float64) { k.evaluated.Apply(ctx, x) }

func (k *polynomial) newBlock(vectors, top int) block {
	return k.evaluated.NewBlock(vectors, k.size(), top)
}

// givenMatrix applies the user's own kernel matrix. It needs no set-up.
type givenMatrix struct {
	*model
	stages
}

func (k givenMatrix) name() string                           { return "kernel columns" }
func (k givenMatrix) applyCost() float64                     { return float64(len(k.kernel.Matrix().Data)) }
func (k givenMatrix) columnCost() float64                    { return float64(k.size()) }
func (k givenMatrix) accuracy() (relative, absolute float64) { return 0, 0 }

func (k givenMatrix) apply(_ context.Context, x []float64) {
	product := make([]float64, len(x))
	for i, v := range x {
		if v != 0 {
			dense.SubScaled(product, -v, k.kernel.Matrix().Col(int(k.rows[i])))
		}
	}
	copy(x, gather(product, k.rows))
}

func (k givenMatrix) newBlock(vectors, _ int) block {
	return oneByOne{dense.New(vectors, k.size()), k.apply}
}

// oneByOne is a block for an operator that gains nothing from blocks.
type oneByOne struct {
	values dense.Matrix
	apply  func(ctx context.Context, x []float64)
}

func (b oneByOne) At(row int) []float64 { return b.values.Col(row) }
func (b oneByOne) Clear()               { clear(b.values.Data) }

func (b oneByOne) Apply(ctx context.Context) {
	x := make([]float64, b.values.Cols)
	for j := range b.values.Rows {
		for i := range x {
			x[i] = b.At(i)[j]
		}
		b.apply(ctx, x)
		for i, v := range x {
			b.At(i)[j] = v
		}
	}
}
