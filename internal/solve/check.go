package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gbflab/gbflab/internal/fault"
	"github.com/gbflab/gbflab/internal/linalg/dense"
	"github.com/gbflab/gbflab/internal/linalg/eigen"
	"github.com/gbflab/gbflab/internal/linalg/krylov"
	"github.com/gbflab/gbflab/internal/response"
	"github.com/gbflab/gbflab/internal/spectrum"
)

// Check returns an error if the kernel is invalid, or if it is seen not to be
// positive definite on the operator without the whole spectrum. What needs the
// spectrum is checked by the route that computes it.
func Check(ctx context.Context, o *spectrum.Operator, k response.Kernel) error {
	if err := CheckDefined(ctx, o, k); err != nil {
		return err
	}
	if k.Matrix() != nil {
		return CheckMatrix(ctx, *k.Matrix())
	}
	if k.Function() != nil && !k.Positive() {
		return checkEnds(ctx, o, k.Function())
	}
	return nil
}

// CheckDefined is Check for a filter, which need not be definite.
func CheckDefined(ctx context.Context, o *spectrum.Operator, k response.Kernel) error {
	if err := k.Err(); err != nil {
		return err
	}
	if m := k.Matrix(); m != nil && m.Rows != o.Len() {
		return fmt.Errorf("the kernel's matrix is %d×%d, but the graph has %d nodes", m.Rows, m.Rows, o.Len())
	}
	eps, spline := k.Eps()
	if !spline {
		return nil
	}
	if math.IsInf(o.Norm()+math.Abs(eps), 0) {
		return fmt.Errorf("eps is %v, which with the weights passes the largest float64", eps)
	}
	if above, err := o.Above(ctx, -eps); above || err != nil {
		return err
	}
	lowest, err := o.Floor(ctx)
	if err != nil {
		return err
	}
	return fault.SplineShift(eps, lowest)
}

// CheckMatrix returns a *fault.DefiniteError unless k is positive definite. A
// matrix that is singular to round-off passes only if it has a Cholesky factor.
func CheckMatrix(ctx context.Context, k dense.Matrix) error {
	clone := func() dense.Matrix { return dense.View(k.Rows, k.Cols, slices.Clone(k.Data)) }
	if err := dense.Factorize(ctx, clone()); !errors.Is(err, dense.ErrNotPositiveDefinite) {
		return err
	}
	values, _, err := eigen.Symmetric(ctx, clone())
	if err != nil {
		return err
	}
	return fault.Matrix(values[0])
}

// checkEnds looks at f where the spectrum is known to have an eigenvalue: at the
// lowest, and between a Ritz value and the upper bound.
func checkEnds(ctx context.Context, o *spectrum.Operator, f func(float64) float64) error {
	const points = 256
	lo, hi, err := o.Interval(ctx)
	if err != nil {
		return err
	}
	if f(lo) <= 0 {
		return fault.Coefficient(f(lo), lo)
	}
	if !(f(hi) <= 0) {
		return nil
	}
	top, err := krylov.RitzMax(ctx, o.Matrix)
	if err != nil {
		return err
	}
	top = min(top, hi)
	for i := range points {
		if !(f(top+(hi-top)*float64(i)/points) <= 0) {
			return nil
		}
	}
	return fault.Coefficient(f(top), top)
}
