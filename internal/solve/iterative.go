package solve

import (
	"context"
	"math"

	"github.com/gbflab/gbflab/internal/fault"
	"github.com/gbflab/gbflab/internal/linalg/krylov"
)

const (
	// probeTolerance is tight enough that no mode of a random vector stays hidden.
	probeTolerance = 1e-10
	// Past this condition number, a small residual says too little of the error.
	maxIterativeCondition = 1e12
)

// iterative is the solver by conjugate gradients. Nothing tells its number of
// steps beforehand, so its set-up solves for a random vector, with a limit on
// the steps that grows while no other route looks cheaper.
type iterative struct {
	size         int
	stepCost     func() float64
	times        func(ctx context.Context, x []float64) []float64
	precondition func(ctx context.Context, r []float64)

	// steps is a hope for one solve, until converged says that it was measured.
	steps     int
	converged bool
	estimate  float64
}

func (s *iterative) ready() bool        { return s.converged }
func (s *iterative) condition() float64 { return s.estimate }

// solveCost allows for solves that are shorter than the probe, and fewer than
// with a factor.
func (s *iterative) solveCost() float64 { return 0.5 * float64(s.steps) * s.stepCost() }

func (s *iterative) setupCost() float64 {
	if s.converged {
		return 0
	}
	return float64(s.steps) * s.stepCost()
}

func (s *iterative) run(ctx context.Context, x []float64, tolerance float64, limit int) krylov.Run {
	return krylov.CG{
		Times:        func(x []float64) []float64 { return s.times(ctx, x) },
		Precondition: func(r []float64) { s.precondition(ctx, r) },
	}.Solve(ctx, x, tolerance, limit)
}

func (s *iterative) advance(ctx context.Context) error {
	limit := 3 * s.steps
	run := s.run(ctx, krylov.RandomVector(s.size), probeTolerance, limit)
	if err := ctx.Err(); err != nil {
		return err
	}
	s.estimate = run.Condition()
	switch {
	case !(s.estimate <= maxIterativeCondition):
		return &fault.ConditionError{Condition: s.estimate}
	case run.Converged:
		s.steps, s.converged = max(run.Steps(), 1), true
	case run.Steps() < limit || limit > min(20*s.size, 10_000):
		return errUnsuited
	default:
		s.steps = limit
	}
	return nil
}

func (s *iterative) solve(ctx context.Context, x []float64) { s.solveTo(ctx, x, 1e-7) }

func (s *iterative) solveRoughly(ctx context.Context, x []float64) { s.solveTo(ctx, x, 1e-3) }

func (s *iterative) solveTo(ctx context.Context, x []float64, tolerance float64) {
	// The error may be the condition number times the residual, and refinement
	// needs it well below 1.
	if !s.run(ctx, x, min(tolerance, 1e-2/s.estimate), 4*s.steps+20).Converged {
		for i := range x {
			x[i] = math.NaN()
		}
	}
}
