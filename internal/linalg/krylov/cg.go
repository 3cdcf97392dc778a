package krylov

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/gbflab/gbflab/internal/linalg/dense"
)

// RandomVector returns a fixed vector with a part in every direction, and a
// larger one in those of one sign, as the smoothest eigenvectors are.
func RandomVector(n int) []float64 {
	rng, x := rand.New(rand.NewPCG(0, 0)), make([]float64, n)
	for i := range x {
		x[i] = rng.Float64() - 0.25
	}
	return x
}

// CG is the method of conjugate gradients for a positive definite matrix.
type CG struct {
	// Times returns A·x, and Precondition overwrites r with an approximate A⁻¹·r.
	Times        func(x []float64) []float64
	Precondition func(r []float64)
}

// Run is the record of one solve.
type Run struct {
	Converged   bool
	alpha, beta []float64
}

// Steps returns the number of iterations.
func (r Run) Steps() int { return len(r.alpha) }

// Solve overwrites b with A⁻¹·b. It stops when the residual, in the
// preconditioner's norm, has fallen by the tolerance. Otherwise, at the limit
// of steps or if ctx ends, b is left meaningless.
func (cg CG) Solve(ctx context.Context, b []float64, tolerance float64, limit int) (run Run) {
	r, z, p := slices.Clone(b), slices.Clone(b), make([]float64, len(b))
	cg.Precondition(z)
	rz := dense.Dot(r, z)
	target, beta := tolerance*tolerance*rz, 0.0
	for clear(b); rz > target && run.Steps() < limit && ctx.Err() == nil; {
		for i := range p {
			p[i] = z[i] + beta*p[i]
		}
		ap := cg.Times(p)
		alpha := rz / dense.Dot(p, ap)
		dense.SubScaled(b, -alpha, p)
		dense.SubScaled(r, alpha, ap)
		copy(z, r)
		cg.Precondition(z)
		before := rz
		rz = dense.Dot(r, z)
		beta = rz / before
		if run.alpha, run.beta = append(run.alpha, alpha), append(run.beta, beta); !(alpha > 0) {
			return run // A is not definite in floating point
		}
	}
	run.Converged = rz <= target && !math.IsInf(target, 0)
	return run
}

// Condition estimates, from below, the condition number of the preconditioned
// matrix: the steps of a run are those of Lanczos' method on it.
func (r Run) Condition() float64 {
	m := r.Steps()
	if m == 0 {
		return 1
	}
	diagonal, off := make([]float64, m+1), make([]float64, m)
	for k, alpha := range r.alpha {
		diagonal[k] += 1 / alpha
		diagonal[k+1], off[k] = r.beta[k]/alpha, math.Sqrt(r.beta[k])/alpha
		if !(alpha > 0) || math.IsNaN(off[k]) {
			return math.Inf(1)
		}
	}
	if !(gonum.Implementation{}).Dsterf(m, diagonal, off) || !(diagonal[0] > 0) {
		return math.Inf(1)
	}
	return diagonal[m-1] / diagonal[0]
}
