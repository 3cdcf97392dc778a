// Package kernel names the graph basis functions (GBFs) that a fit is built
// from.
//
// A GBF is given by a positive function f̂ of the Laplacian's eigenvalues. Its
// kernel is K = Σ f̂(λₖ)·uₖ·uₖᵀ, and the column K(·, w) is the function's
// translate to the node w. The faster f̂ falls, the smoother the fit.
package kernel

import "github.com/gbflab/gbflab/internal/solve"

// Kernel is an immutable description of a GBF, apart from any graph. Bad
// parameters are reported by the fit that uses it.
type Kernel solve.Kernel

// Spline returns the variational spline K = (εI + L)^(−s), for a whole number s
// from 1 to 64. Its interpolant has the least energy xᵀ(εI + L)ˢx of all.
//
// It needs ε ≥ −λ₁, which for a Laplacian means ε ≥ 0. At ε = 0 the fit
// minimises xᵀLˢx and leaves the null space of L free; with s = 1 that is
// harmonic interpolation.
func Spline(s, eps float64) Kernel { return Kernel(solve.Spline(s, eps)) }

// String returns the form that [Parse] reads.
func (k Kernel) String() string { return solve.Kernel(k).String() }
