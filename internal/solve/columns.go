package solve

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gbflab/gbflab/internal/linalg/dense"
)

// columns is the papers' route: (K_W + γN·I)·c = y, then x = Σ cᵢ·K(·, wᵢ).
// Only K_W is kept of the N columns; the sum is one more product with K.
// It suits few samples. With many, K_W is large and ill-conditioned.
type columns struct {
	*model
	kernel    *inversePower
	factor    dense.Matrix
	condition float64
}

func newColumns(m *model) *columns { return &columns{model: m, kernel: &inversePower{model: m}} }

func (r *columns) cost() float64 {
	n := float64(r.samples())
	gram := costPerFlop*n*n*n/3 + (costPerFactorEntry+solvesPerFit)*n*n
	perEntry := float64(r.power) * (costPerBlockEntry*n + solvesPerFit*costPerSolvedEntry)
	if s := r.kernel.symbolic; s != nil {
		return gram + factorCost(s) + perEntry*float64(s.Entries)
	}
	return gram + (costPerOrderedEntry+perEntry)*float64(len(r.m.Col))
}

func (r *columns) analyze(ctx context.Context) error {
	return r.kernel.analyze(ctx, r.samples())
}

func (r *columns) factorize(ctx context.Context) error {
	if err := r.kernel.factorize(ctx, usableError); err != nil {
		return err
	}
	gram, err := r.kernel.columns(ctx, r.unknown)
	if err != nil {
		return err
	}
	a := factored{root: make([]float64, gram.Rows), solve: r.solveGram, times: func(c []float64) []float64 {
		product := r.expand(c)[r.unknown:]
		floats.AddScaled(product, r.ridge, c)
		return product
	}}
	for j := range a.root {
		gram.Col(j)[j] += r.ridge
		a.root[j] = math.Sqrt(gram.Col(j)[j])
	}
	for j, root := range a.root {
		sum := 0.0
		for i, v := range gram.Col(j) {
			sum += math.Abs(v) / a.root[i]
		}
		a.norm = max(a.norm, sum/root)
	}
	if err := dense.Factorize(ctx, gram); err != nil {
		return breakdown(err)
	}
	r.factor = gram
	r.condition, err = a.condition()
	return err
}

func (r *columns) solveGram(c []float64) {
	dense.Forward(r.factor, c)
	dense.Backward(r.factor, c)
}

// expand returns Σ cᵢ·K(·, wᵢ).
func (r *columns) expand(c []float64) []float64 {
	x := make([]float64, r.m.Len())
	copy(x[r.unknown:], c)
	r.kernel.apply(x)
	return x
}

func (r *columns) solve(ctx context.Context, y []float64) (Solution, error) {
	s, err := r.refined(ctx, y)
	if err != nil || r.condition*roundOff <= targetError/100 {
		return s, err
	}
	// Large coefficients cancel, and leave errors between the samples that no
	// residual at the samples shows. A second run that rounds differently does.
	const factor = 0.7
	scaled := slices.Clone(y)
	dense.Scale(scaled, factor)
	again, err := r.refined(ctx, scaled)
	floats.AddScaled(again.Values, -factor, s.Values)
	s.Error = max(s.Error, relative(largest(again.Values)/factor, s.Values))
	return s, err
}

func (r *columns) refined(ctx context.Context, y []float64) (Solution, error) {
	x, c := make([]float64, r.m.Len()), make([]float64, len(y))
	estimate, err := refine(ctx, x, func() []float64 {
		delta := floats.SubTo(make([]float64, len(y)), y, x[r.unknown:])
		floats.AddScaled(delta, -r.ridge, c)
		r.solveGram(delta)
		floats.Add(c, delta)
		return r.expand(delta)
	})
	if r.ridge == 0 {
		copy(x[r.unknown:], y) // samples come back exactly as given
	}
	return Solution{x, c, "kernel columns", r.condition, max(estimate, r.kernel.inherentError())}, err
}
