// Package solve turns an operator, a kernel and samples into values. The global
// fit and every subdomain go through it.
//
// There is more than one route to the same values, and each fails somewhere.
// A [System] tries them from the cheapest, refines each answer by its residual,
// and moves on while the estimated error is too large.
package solve

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/gbflab/gbflab/internal/linalg/sparse"
)

// Limits on the estimated error, relative to the largest value.
const (
	// targetError is good enough to try no other route.
	targetError = 1e-9
	// AccurateError is the most that needs no warning.
	AccurateError = 1e-8
	// usableError is the most that is returned at all.
	usableError = 1e-3
)

// A usable answer is improved by another route only if that costs at most
// patienceFactor times as much, or at most patienceCost.
const (
	patienceFactor = 20
	patienceCost   = 5e9
)

// Problem is a fit without its sample values. It is plain data.
type Problem struct {
	Operator *sparse.Matrix
	Kernel   Kernel
	// Gamma regularises the fit as K_W + γ·N·I.
	Gamma float64
	// Samples are distinct rows of the operator.
	Samples []int32
}

// Solution is a fit to one set of sample values.
type Solution struct {
	// Values has NaN at the rows that no path joins to a sample.
	Values []float64
	// Coefficients are the c of x = Σ cᵢ·K(·, wᵢ), in the order of the samples.
	Coefficients []float64
	Route        string
	// Condition estimates the condition number of the matrix factorised, scaled
	// to a unit diagonal.
	Condition float64
	// Error estimates the largest error of Values, relative to the largest value.
	Error float64
}

// System solves a Problem for any sample values, and keeps its factorisations.
// It is safe for concurrent use.
type System struct {
	model *model

	mu      sync.Mutex
	ranked  []*candidate // in the order to be tried
	pending []*candidate
}

// New prepares a problem with a valid kernel and at least one sample.
func New(p Problem) *System {
	m := newModel(p)
	return &System{model: m, pending: []*candidate{{route: newPrecision(m)}, {route: newColumns(m)}}}
}

// Solve fits finite sample values. It fails with a [*ConditionError] or a
// [*MemoryError] if no route serves, or because ctx ended.
func (s *System) Solve(ctx context.Context, samples []float64) (Solution, error) {
	// Scaling by a power of two is exact, and keeps clear of overflow.
	_, exponent := math.Frexp(floats.Norm(samples, math.Inf(1)))
	y := make([]float64, len(samples))
	for k, given := range s.model.sampleOrder {
		y[k] = math.Ldexp(samples[given], -exponent)
	}
	best, err := s.bestSolution(ctx, y)
	if err != nil {
		return Solution{}, err
	}
	return s.model.restore(best, exponent)
}

func (s *System) bestSolution(ctx context.Context, y []float64) (Solution, error) {
	var failures []error
	best, budget := Solution{Error: math.Inf(1)}, math.Inf(1)
	for rank := 0; best.Error > targetError; rank++ {
		c, err := s.prepare(ctx, rank, budget)
		if err != nil {
			return Solution{}, err
		}
		if c == nil {
			break
		}
		if c.failure != nil {
			failures = append(failures, c.failure)
			continue
		}
		got, err := c.solve(ctx, y)
		if err != nil {
			return Solution{}, err
		}
		if !(got.Error <= usableError) {
			failures = append(failures, &ConditionError{got.Condition})
		} else if got.Error < best.Error {
			best, budget = got, max(patienceFactor*c.estimate, patienceCost)
		}
	}
	if best.Values == nil {
		return Solution{}, mostTelling(failures)
	}
	return best, nil
}

// mostTelling prefers the failure that is nearest to success: a want of
// memory, which says nothing against the problem, and then the lowest number.
func mostTelling(failures []error) error {
	distance := func(err error) float64 {
		if e, ok := errors.AsType[*MemoryError](err); ok {
			return -1 / e.Need
		}
		e, _ := errors.AsType[*ConditionError](err)
		return e.Condition
	}
	return slices.MinFunc(failures, func(a, b error) int { return cmp.Compare(distance(a), distance(b)) })
}
