package solve

import (
	"context"
	"slices"
)

// SplineRoutes names the routes of a spline with a whole s, as a Solution does.
func SplineRoutes() []string {
	return []string{"sparse precision", "conjugate gradients", "kernel columns", "matrix-free kernel columns", "full spectrum"}
}

type forcedRoute struct{}

// Forced returns a context in which a new System takes the named route whatever it
// costs, and fails if that route does. Benchmarks judge the solver's choice by it.
func Forced(ctx context.Context, route string) context.Context {
	return context.WithValue(ctx, forcedRoute{}, route)
}

// keepForced drops the pending candidates that ctx rules out.
func (q *queue) keepForced(ctx context.Context) {
	if name, forced := ctx.Value(forcedRoute{}).(string); forced {
		q.pending = slices.DeleteFunc(q.pending, func(c *candidate) bool { return routeName(c.route) != name })
	}
}

func routeName(r route) string {
	switch r := r.(type) {
	case *precision:
		return r.name
	case *columns:
		return r.name
	case *eigenvectors:
		return "full spectrum"
	}
	return ""
}
