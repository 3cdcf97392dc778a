package solve

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gbflab/gbflab/internal/fault"
	"github.com/gbflab/gbflab/internal/linalg/dense"
	"github.com/gbflab/gbflab/internal/linalg/qr"
	"github.com/gbflab/gbflab/internal/parallel"
)

const (
	// freeWeight stands for the infinite √f̂ of a free mode, beside finite ones of
	// at most 1. The limit is then reached to round-off.
	freeWeight = 1e10
	// leastWeight is the least whose square, and that of round-off in it, is normal.
	leastWeight = 1e-135
	// Below normingFloor, a singular value of eigenvectors at the samples may be
	// round-off alone.
	normingFloor = 1e-10
)

// eigenvectors is the route through the spectrum, which serves every kernel that
// has Fourier coefficients. With the features Φ = U·diag(√f̂), K = Φ·Φᵀ, and the
// fit is x = Φ·b for the shortest b with Φ_W·b = y.
//
// It factorises Φ_Wᵀ and never forms K_W, so it holds out to the square of the
// condition number at which the kernel columns fail. Where there are no more
// modes than samples, the fit is one of least squares.
type eigenvectors struct {
	*model
	modes   *modes
	weights []float64 // √f̂ / scale
	scale   float64
	// shaken is the factor for eigenvectors disturbed by their own round-off. How
	// far its results differ is the estimate of the error.
	factor, shaken *qr.Factor
	estimate       float64
}

func (r *eigenvectors) ready() bool { return r.shaken != nil }

func (r *eigenvectors) band() int { return r.kernel.Band(r.operator.Len()) }

func (r *eigenvectors) leastSquares() bool { return r.ridge == 0 && r.band() <= r.samples() }

// reflections is the cost of applying the factor to one vector.
func (r *eigenvectors) reflections() float64 { return 0.5 * float64(r.band()) * float64(r.samples()) }

func (r *eigenvectors) setupCost() float64 {
	if r.ready() {
		return 0
	}
	cost := r.reflections() * (50 + float64(min(r.band(), r.samples())))
	if r.modes == nil {
		cost += modesCost(r.operator, r.kernel)
	}
	return cost
}

func (r *eigenvectors) fitCost() float64 {
	return r.setupCost() + float64(r.band())*float64(r.size())
}

func (r *eigenvectors) powerCost() float64 { return r.setupCost() + float64(r.size())*r.reflections() }

func (r *eigenvectors) advance(ctx context.Context) (err error) {
	if r.modes == nil {
		found, err := findModes(ctx, r.operator, r.kernel)
		if err != nil {
			return err
		}
		r.modes = found
		r.weigh()
		return r.kernel.CheckDefinite(found.Pairs, found.f)
	}
	held := 8 * float64(len(r.modes.Vectors.Data))
	if err := forFit.Reserve(held + 16*float64(r.featureCount())*float64(r.samples())); err != nil {
		return err
	}
	if r.factor, err = qr.Factorize(ctx, r.sampleMatrix(0)); err != nil {
		return err
	}
	if err := r.checkRank(); err != nil {
		return err
	}
	r.shaken, err = qr.Factorize(ctx, r.sampleMatrix(2*roundOff))
	return err
}

func (r *eigenvectors) weigh() {
	r.scale = math.Sqrt(r.ridge)
	for _, f := range r.modes.f {
		if !math.IsInf(f, 1) {
			r.scale = max(r.scale, math.Sqrt(f))
		}
	}
	r.weights = make([]float64, r.band())
	for k, f := range r.modes.f {
		if weight := math.Sqrt(f) / r.scale; math.IsInf(f, 1) {
			r.weights[k] = freeWeight
		} else if weight >= leastWeight {
			r.weights[k] = weight
		}
	}
}

// featureCount includes, for a regularised fit, one feature √(γN) for each sample.
func (r *eigenvectors) featureCount() int {
	if r.ridge > 0 {
		return r.band() + r.samples()
	}
	return r.band()
}

// sampleMatrix returns U_W for least squares, and else Φ_Wᵀ.
func (r *eigenvectors) sampleMatrix(noise float64) dense.Matrix {
	rng := rand.New(rand.NewPCG(0, 0))
	entry := func(k int, row int32) float64 { return r.modes.Vectors.Col(k)[row] + noise*(2*rng.Float64()-1) }
	sampled := r.rows[r.unknown:]
	if r.leastSquares() {
		a := dense.New(len(sampled), r.band())
		for k := range a.Cols {
			for i, row := range sampled {
				a.Col(k)[i] = entry(k, row)
			}
		}
		return a
	}
	a := dense.New(r.featureCount(), len(sampled))
	for i, row := range sampled {
		for k, weight := range r.weights {
			a.Col(i)[k] = weight * entry(k, row)
		}
		if r.ridge > 0 {
			a.Col(i)[r.band()+i] = math.Sqrt(r.ridge) / r.scale
		}
	}
	return a
}

// checkRank estimates the condition number of K_W, leaving out the free modes.
func (r *eigenvectors) checkRank() error {
	first, last := 0, r.samples()-1
	if r.leastSquares() {
		last = r.band() - 1
		if least := r.factor.Pivot(last); least <= normingFloor {
			return &fault.NormingError{Bandwidth: r.band(), Samples: r.samples(), Smallest: least}
		}
	}
	for first < last && r.factor.Pivot(first) > 2 {
		first++
	}
	ratio := r.factor.Pivot(first) / r.factor.Pivot(last)
	if r.estimate = ratio * ratio; !(r.estimate <= math.MaxFloat64) {
		return singular()
	}
	return nil
}

func (r *eigenvectors) solution(values, shaken []float64) Solution {
	name := "full spectrum"
	if !r.modes.Complete() {
		name = "lowest eigenvectors"
	}
	return Solution{Values: values, Route: name, Condition: r.estimate, Warning: r.modes.warning,
		Error: max(relativeGap(shaken, values), r.modes.inherent)}
}

// weighted multiplies Fourier coefficients by the weights.
func (r *eigenvectors) weighted(hat []float64) []float64 {
	out := slices.Clone(hat[:r.band()])
	for k, weight := range r.weights {
		out[k] *= weight
	}
	return out
}

func (r *eigenvectors) fit(_ context.Context, y []float64) (Solution, error) {
	synthesize := func(hat []float64) []float64 { return gather(dense.MulVec(r.modes.Vectors, hat), r.rows) }
	var s Solution
	if r.leastSquares() {
		hat := r.factor.LeastSquares(y)
		s = r.solution(synthesize(hat), synthesize(r.shaken.LeastSquares(y)))
		for k, f := range r.modes.f {
			hat[k] /= f
		}
		s.Coefficients = r.factor.LeastNorm(hat) // x̂ = f̂·U_Wᵀ·c
	} else {
		b := r.factor.LeastNorm(y)
		s = r.solution(synthesize(r.weighted(b)), synthesize(r.weighted(r.shaken.LeastNorm(y))))
		s.Coefficients = r.factor.LeastSquares(b) // b = Φ_Wᵀ·c
		dense.Scale(s.Coefficients, 1/(r.scale*r.scale))
	}
	if r.ridge == 0 && r.samples() <= r.band() {
		s.Error = max(s.Error, relative(relativeGap(s.Values[r.unknown:], y)*largest(y), s.Values))
		copy(s.Values[r.unknown:], y)
	}
	return s, nil
}

func (r *eigenvectors) adjoint(_ context.Context, b []float64) (Solution, error) {
	hat := dense.MulVecT(r.modes.Vectors, scatter(make([]float64, r.operator.Len()), b, r.rows))
	if r.leastSquares() {
		return r.solution(r.factor.LeastNorm(hat), r.shaken.LeastNorm(hat)), nil
	}
	features := padded(r.weighted(hat), r.featureCount())
	return r.solution(r.factor.LeastSquares(features), r.shaken.LeastSquares(features)), nil
}

// powerSquared is the squared distance of each node's features from the span of
// the samples'. For least squares that span is everything.
func (r *eigenvectors) powerSquared(ctx context.Context) (Solution, error) {
	const checkEvery = 16
	squares, shaken := make([]float64, r.size()), make([]float64, r.size())
	if r.leastSquares() {
		return r.solution(squares, shaken), nil
	}
	err := parallel.Each(ctx, r.free(), func(i int) error {
		features := make([]float64, r.featureCount())
		for k, weight := range r.weights {
			features[k] = weight * r.modes.Vectors.Col(k)[r.rows[i]]
		}
		squares[i] = math.Pow(r.scale*r.factor.Distance(features), 2)
		if shaken[i] = squares[i]; i%checkEvery == 0 || r.size() < 20*checkEvery {
			shaken[i] = math.Pow(r.scale*r.shaken.Distance(features), 2)
		}
		return nil
	})
	return r.solution(squares, shaken), err
}
