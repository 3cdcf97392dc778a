package solve

import (
	"context"
	"slices"
)

// stage is something that is set up in steps, each dearer than the last, so that
// it can be given up as soon as its cost is seen to be too high.
type stage interface {
	// setupCost estimates the work that remains. It starts optimistic.
	setupCost() float64
	ready() bool
	// advance takes the next step. If ctx ends, the step can be taken again.
	advance(ctx context.Context) error
}

// stages is a stage made of others, in order.
type stages []stage

func (list stages) setupCost() (total float64) {
	for _, s := range list {
		total += s.setupCost()
	}
	return total
}

func (list stages) ready() bool { return !slices.ContainsFunc(list, isPending) }

func (list stages) advance(ctx context.Context) error {
	return list[slices.IndexFunc(list, isPending)].advance(ctx)
}

func isPending(s stage) bool { return !s.ready() }

// route is one way to the results. Once ready, it takes and returns vectors in
// the model's order and scale.
type route interface {
	stage
	// The costs include the set-up. +Inf means that it cannot be done.
	fitCost() float64
	powerCost() float64
	inverseCost() float64
	// refitCost is that of one more fit, once the route is ready.
	refitCost() float64
	fit(ctx context.Context, y []float64) (Solution, error)
	adjoint(ctx context.Context, b []float64) (Solution, error)
	powerSquared(ctx context.Context) (Solution, error)
	// covariance returns C·b for the C of a Posterior, and may overwrite b.
	covariance(ctx context.Context, b []float64) []float64
	// inverseDiagonal returns as Values the diagonal of (K_W + γN·I)⁻¹.
	inverseDiagonal(ctx context.Context) (Solution, error)
}
