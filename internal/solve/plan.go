package solve

import (
	"cmp"
	"context"
	"slices"
)

// route is one way to the values. The steps come in the order listed, and all
// but solve run once. Their errors are a *ConditionError, a *MemoryError, or
// that of the context.
type route interface {
	// cost estimates the work that remains before the values. It is optimistic
	// before analyze, and realistic after.
	cost() float64
	// analyze orders the matrix and predicts its fill.
	analyze(ctx context.Context) error
	factorize(ctx context.Context) error
	// solve takes and returns values in the model's order and scale.
	solve(ctx context.Context, y []float64) (Solution, error)
}

// Costs are in nanoseconds of one typical core. They are constants, so that the
// route does not depend on the machine or on its load.
const (
	costPerFlop         = 0.04 // in a dense product
	costPerOrderedEntry = 50   // of a matrix that is formed, ordered and analysed
	costPerFactorEntry  = 6    // to assemble it
	costPerSolvedEntry  = 2    // in a solve with one vector
	costPerBlockEntry   = 0.3  // for each vector in a solve with many
	// A fit takes about this many solves, to refine and to estimate conditioning.
	solvesPerFit = 5
)

type candidate struct {
	route
	analyzed, factorized bool
	estimate             float64 // the cost when it was ranked
	failure              error
}

// prepare returns the route of the given rank, factorised or with its failure.
// It returns nil if there is none within the budget.
//
// Routes are analysed best first, and only while they might be the cheapest: a
// route that would fill a hub's whole neighbourhood is never formed.
func (s *System) prepare(ctx context.Context, rank int, budget float64) (*candidate, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for len(s.ranked) <= rank && len(s.pending) > 0 {
		slices.SortStableFunc(s.pending, func(a, b *candidate) int { return cmp.Compare(a.cost(), b.cost()) })
		c := s.pending[0]
		if c.estimate = c.cost(); c.estimate > budget {
			return nil, nil
		}
		if !c.analyzed {
			if err := c.record(ctx, c.analyze(ctx), &c.analyzed); err != nil {
				return nil, err
			}
			if c.failure == nil {
				continue
			}
		}
		s.ranked, s.pending = append(s.ranked, c), s.pending[1:]
	}
	if rank >= len(s.ranked) || s.ranked[rank].estimate > budget {
		return nil, nil
	}
	c := s.ranked[rank]
	if !c.factorized && c.failure == nil {
		if err := c.record(ctx, c.factorize(ctx), &c.factorized); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// record keeps the outcome of a step, unless the step was cut short.
func (c *candidate) record(ctx context.Context, outcome error, done *bool) error {
	if outcome != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	if *done, c.failure = true, outcome; outcome != nil {
		c.route = nil // frees its matrices
	}
	return nil
}
