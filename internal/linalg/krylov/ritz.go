package krylov

import "math"

// Extremes estimates, from within, the lowest and highest eigenvalue of the preconditioned
// matrix: the steps of a run are those of Lanczos' method on it. Each is good to 1% of its
// Ritz value. A broken run has a lowest of 0.
func (r *Run) Extremes() (lowest, highest float64) {
	switch {
	case r.broken:
		return 0, 1
	case r.Steps() == 0:
		return 1, 1
	}
	trace := 0.0
	for k, alpha := range r.alpha {
		trace += (1 + r.energy[k+1]/r.energy[k]) / alpha
	}
	return r.ritzValue(1, trace), r.ritzValue(r.Steps(), trace)
}

// ritzValue bisects the logarithm of the Ritz value of the given rank, counted from 1.
func (r *Run) ritzValue(rank int, bound float64) float64 {
	const rounds = 13
	lo, hi := 1e-30*bound, bound
	for range rounds {
		if middle := math.Sqrt(lo) * math.Sqrt(hi); r.ritzValuesBelow(middle) >= rank {
			hi = middle
		} else {
			lo = middle
		}
	}
	return hi
}

// ritzValuesBelow counts the negative pivots of T − shift·I. The run gives Lanczos' T as
// L·D·Lᵀ with dₖ = 1/αₖ and lₖ² = βₖ, and the stationary qd transform of that keeps small
// eigenvalues accurate.
func (r *Run) ritzValuesBelow(shift float64) (count int) {
	s := -shift
	for k, alpha := range r.alpha {
		pivot := 1/alpha + s
		if pivot == 0 {
			pivot = -0x1p-52 / alpha
		}
		if pivot < 0 {
			count++
		}
		s = s/pivot*(r.energy[k+1]/r.energy[k]/alpha) - shift
	}
	return count
}
