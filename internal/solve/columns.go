package solve

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gbflab/gbflab/internal/linalg/dense"
	"github.com/gbflab/gbflab/internal/linalg/krylov"
)

// columns is the papers' route: (K_W + γN·I)·c = y, then x = Σ cᵢ·K(·, wᵢ).
// At most K_W is kept of the N columns; the sum is one more product with K.
// It suits few samples. With many, K_W is large and often ill-conditioned.
type columns struct {
	*model
	stages
	name   string
	kernel kernelOperator
	solver solver
}

func newColumns(m *model, k kernelOperator) *columns {
	gram := &gramFactor{model: m, kernel: k}
	return &columns{m, stages{k, gram}, k.name(), k, gram}
}

// newIterativeColumns never forms K_W, and so serves any number of samples while
// K_W + γN·I is well conditioned.
func newIterativeColumns(m *model) *columns {
	k := &raised{polynomial: newKernelPolynomial(m)}
	cg := &iterative{
		size: m.samples(), steps: 30, stepCost: k.applyCost,
		cg: krylov.NewCG(
			func(ctx context.Context, c []float64) []float64 { return m.gramTimes(ctx, k, c) },
			func(context.Context, []float64) {}),
	}
	return &columns{m, stages{k, cg}, "conjugate gradients on the kernel", k, cg}
}

func (r *columns) fitCost() float64 { return r.setupCost() + r.refitCost() }

func (r *columns) refitCost() float64 {
	return solvesPerFit * (r.kernel.applyCost() + r.solver.solveCost())
}

func (r *columns) solution(values []float64, estimate float64) Solution {
	inherent, _ := r.kernel.accuracy()
	return Solution{Values: values, Route: r.name, Condition: r.solver.condition(), Error: max(estimate, inherent)}
}

func (r *columns) fit(ctx context.Context, y []float64) (Solution, error) {
	s := r.refined(ctx, y)
	_, truncation := r.kernel.accuracy()
	noise := truncation * largest(s.Coefficients)
	if s.Condition*roundOff > targetError/100 || relative(noise, s.Values) > targetError/1000 {
		// Large coefficients cancel, and leave errors between the samples that no
		// residual at the samples shows. A second run does, if it rounds differently
		// and its samples are disturbed as much as the kernel's error disturbs them.
		const factor = 0.7
		disturbed := krylov.RandomVector(len(y))
		for k, random := range disturbed {
			disturbed[k] = factor * (y[k] + math.Copysign(noise, random-0.25))
		}
		again := r.refined(ctx, disturbed).Values
		dense.Scale(again, 1/factor)
		s.Error = max(s.Error, relativeGap(again, s.Values))
	}
	if r.ridge == 0 {
		copy(s.Values[r.unknown:], y) // samples come back exactly as given
	}
	if k, ok := r.kernel.(*raised); ok {
		k.lower(s.Coefficients, y)
	}
	return s, nil
}

func (r *columns) refined(ctx context.Context, y []float64) Solution {
	x, c := make([]float64, r.size()), make([]float64, len(y))
	s := r.solution(x, refine(ctx, x, func() []float64 {
		delta := floats.SubTo(make([]float64, len(y)), y, x[r.unknown:])
		floats.AddScaled(delta, -r.ridge, c)
		r.solver.solve(ctx, delta)
		floats.Add(c, delta)
		return r.expand(ctx, r.kernel, delta)
	}))
	s.Coefficients = c
	return s
}

// adjoint solves (K_W + γN·I)·μ = (K·b)_W, and judges μ by how far it moves when
// the right-hand side moves by its own error.
func (r *columns) adjoint(ctx context.Context, b []float64) (Solution, error) {
	kb := r.applyAtSamples(ctx, b)
	s := r.refined(ctx, kb[r.unknown:])
	mu := s.Coefficients

	_, truncation := r.kernel.accuracy()
	shift := krylov.RandomVector(len(mu))
	dense.Scale(shift, 4*(roundOff*largest(kb)+truncation*max(largest(b), largest(mu))))
	r.solver.solve(ctx, shift)
	return r.solution(mu, max(s.Error, roundOff*s.Condition, relative(largest(shift), mu))), nil
}

func (r *columns) powerCost() float64 {
	if _, direct := r.solver.(*gramFactor); !direct {
		return math.Inf(1)
	}
	return r.setupCost() + float64(r.size())*(r.kernel.columnCost()+r.solver.solveCost())
}

// powerSquared needs K(v, v), and so computes every column of K. The difference
// K(v, v) − K(v, W)·ℓ(v) cancels, by a factor that grows with the Lagrange
// functions ℓ(v).
func (r *columns) powerSquared(ctx context.Context) (Solution, error) {
	squares, errs := make([]float64, r.size()), make([]float64, r.size())
	_, truncation := r.kernel.accuracy()
	err := r.eachColumnBlock(ctx, r.kernel, 0, 0, r.free(), func(first, width int, b block) {
		atSamples, lagrange := make([]float64, r.samples()), make([]float64, r.samples())
		for j := range width {
			for k := range atSamples {
				atSamples[k] = b.At(r.unknown + k)[j]
			}
			copy(lagrange, atSamples)
			r.solver.solve(ctx, lagrange)
			own := b.At(first + j)[j]
			squares[first+j] = own - dense.Dot(atSamples, lagrange)
			errs[first+j] = (4*roundOff*max(own, largest(atSamples)) + truncation) * (1 + dense.Dot(lagrange, lagrange))
		}
	})
	return r.solution(squares, relative(largest(errs), squares)), err
}

func (r *columns) inverseCost() float64 {
	return r.setupCost() + float64(r.samples())*r.solver.solveCost()/4
}

func (r *columns) inverseDiagonal(ctx context.Context) (Solution, error) {
	diagonal, err := r.byUnitSamples(ctx, func(y []float64) []float64 {
		c := slices.Clone(y)
		r.solver.solve(ctx, c)
		if k, ok := r.kernel.(*raised); ok {
			k.lower(c, y)
		}
		return c
	})
	return r.solution(diagonal, roundOff*r.solver.condition()), err
}
