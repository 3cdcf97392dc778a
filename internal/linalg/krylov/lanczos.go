package krylov

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gbflab/gbflab/internal/linalg/dense"
	"github.com/gbflab/gbflab/internal/linalg/eigen"
	"github.com/gbflab/gbflab/internal/linalg/sparse"
)

const maxLanczosSteps = 3000

// lanczos is the three-term recurrence A·V = V·T + β·v·eₘᵀ. It keeps only the
// last vectors of V.
type lanczos struct {
	times                   func(dst, x []float64)
	previous, current, next []float64
	alpha, beta             []float64 // T's diagonal; its off-diagonal, then β
}

func newLanczos(times func(dst, x []float64), x []float64, norm float64) *lanczos {
	l := &lanczos{times: times, previous: make([]float64, len(x)), current: make([]float64, len(x)), next: make([]float64, len(x))}
	for i, v := range x {
		l.current[i] = v / norm
	}
	return l
}

func (l *lanczos) step() {
	l.times(l.next, l.current)
	if m := len(l.beta); m > 0 {
		dense.SubScaled(l.next, l.beta[m-1], l.previous)
	}
	alpha := dense.Dot(l.next, l.current)
	dense.SubScaled(l.next, alpha, l.current)
	beta := floats.Norm(l.next, 2)
	if beta > 0 {
		dense.Scale(l.next, 1/beta)
	}
	l.alpha, l.beta = append(l.alpha, alpha), append(l.beta, beta)
	l.previous, l.current, l.next = l.current, l.next, l.previous
}

func (l *lanczos) exhausted() bool { return len(l.beta) > 0 && l.beta[len(l.beta)-1] == 0 }

func (l *lanczos) ritz(ctx context.Context) ([]float64, dense.Matrix, error) {
	m := len(l.alpha)
	t := dense.New(m, m)
	for j, alpha := range l.alpha {
		if t.Col(j)[j] = alpha; j+1 < m {
			t.Col(j)[j+1], t.Col(j + 1)[j] = l.beta[j], l.beta[j]
		}
	}
	return eigen.Symmetric(ctx, t)
}

// Lanczos returns f(A)·x as ‖x‖·V·f(T)·e₁, to within tolerance·max|f|·‖x‖, for a
// spectrum inside [lo, hi].
//
// It stops on a bound, not on a guess. With T = S·Θ·Sᵀ, the error is exactly
// ‖x‖·β·g(A)·v for g(λ) = Σⱼ s₁ⱼ·sₘⱼ·(f(λ) − f(θⱼ))/(λ − θⱼ), so it is at most
// ‖x‖·β·max|g|. A second pass forms the result, so V is never stored.
func Lanczos(ctx context.Context, a *sparse.Matrix, f func(float64) float64, lo, hi, tolerance float64, x []float64) ([]float64, error) {
	out, norm := make([]float64, len(x)), floats.Norm(x, 2)
	if norm == 0 {
		return out, nil
	}
	l, bound := newLanczos(a.MulVecTo, x, norm), 0.0
	for steps := 8; steps <= maxLanczosSteps; steps += steps / 2 {
		for len(l.alpha) < steps && !l.exhausted() {
			l.step()
		}
		theta, s, err := l.ritz(ctx)
		if err != nil {
			return nil, err
		}
		heights := make([]float64, len(theta))
		for j, at := range theta {
			heights[j] = f(min(max(at, lo), hi))
		}
		points, values, err := sample(f, lo, hi, FineGrid)
		if err != nil {
			return nil, err
		}
		peak := max(floats.Norm(values, math.Inf(1)), floats.Norm(heights, math.Inf(1)))
		if bound = l.beta[len(theta)-1] * largestDividedDifference(theta, heights, s, points, values); !(bound <= tolerance*peak) {
			bound /= peak
			continue
		}
		for j := range heights {
			heights[j] *= s.Col(j)[0]
		}
		l = newLanczos(a.MulVecTo, x, norm)
		for _, weight := range dense.MulVec(s, heights) {
			dense.SubScaled(out, -norm*weight, l.current)
			l.step()
		}
		return out, nil
	}
	return nil, fmt.Errorf("after %d steps of Lanczos' method the error is only known to be below %.1e", len(l.alpha), bound)
}

// largestDividedDifference returns max|g| over the points. It leaves out those
// so near a θⱼ that the quotient would be round-off.
func largestDividedDifference(theta, heights []float64, s dense.Matrix, points, values []float64) float64 {
	near, weights := 1e-2*(points[0]-points[1]), make([]float64, len(theta))
	for j := range weights {
		weights[j] = s.Col(j)[0] * s.Col(j)[s.Rows-1]
	}
	largest := 0.0
	for i, at := range points {
		if k, _ := slices.BinarySearch(theta, at-near); k < len(theta) && theta[k] <= at+near {
			continue
		}
		g := 0.0
		for j, weight := range weights {
			g += weight * (values[i] - heights[j]) / (at - theta[j])
		}
		largest = max(largest, math.Abs(g))
	}
	return largest
}

// LowestRitz returns a number that the polynomial's lowest eigenvalue does not
// exceed. After 80 steps the two mostly agree to three digits.
func (p *Polynomial) LowestRitz(ctx context.Context, n, steps int) (float64, error) {
	x := RandomVector(n)
	l := newLanczos(func(dst, x []float64) {
		copy(dst, x)
		p.Apply(ctx, dst)
	}, x, floats.Norm(x, 2))
	for len(l.alpha) < steps && !l.exhausted() {
		l.step()
	}
	theta, _, err := l.ritz(ctx)
	if err != nil {
		return 0, err
	}
	return theta[0], ctx.Err()
}
