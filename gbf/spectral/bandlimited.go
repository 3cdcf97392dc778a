package spectral

import (
	"context"
	"errors"
	"fmt"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/internal/fault"
	"github.com/gbflab/gbflab/internal/response"
	"github.com/gbflab/gbflab/internal/solve"
)

func (b *Basis) checkBandwidth(m int) error {
	if m < 1 || m > b.Len() {
		return fmt.Errorf("the bandwidth is %d; it must be from 1 to the basis' %d eigenvectors", m, b.Len())
	}
	return nil
}

// Project returns the part of x in the span of the lowest m eigenvectors.
func (b *Basis) Project(x []float64, m int) ([]float64, error) {
	transform, err := b.Transform(x)
	if err := errors.Join(err, b.checkBandwidth(m)); err != nil {
		return nil, err
	}
	clear(transform[m:])
	return b.Inverse(transform)
}

// Interpolate returns the signal of bandwidth m that has the given values at the
// given nodes. With more nodes than m it is the nearest in least squares, and
// with fewer the shortest of those that fit. It is NaN on a component with none.
//
// Nodes that are not a norming set give a *gbf.NormingError, and a result with
// fewer than six correct digits a *gbf.ConditionError. A fit with
// kernel.Bandlimited computes the same, and reports its conditioning.
func (b *Basis) Interpolate(nodes []graph.Node, values []float64, m int) ([]float64, error) {
	if len(nodes) == 0 {
		return nil, errors.New("there are no samples")
	}
	rows, err := b.rows(nodes)
	if err := errors.Join(err, checkSignal(values, len(nodes)), b.checkBandwidth(m)); err != nil {
		return nil, err
	}
	system := solve.New(solve.Problem{Operator: b.operator, Kernel: response.Bandlimited(m), Samples: rows})
	fit, err := system.Solve(context.Background(), values)
	if err == nil && fit.Error > 1e-6 {
		return nil, &fault.ConditionError{Condition: fit.Condition, Advice: "lower the bandwidth"}
	}
	return fit.Values, err
}

func (b *Basis) rows(nodes []graph.Node) ([]int32, error) {
	rows := make([]int32, len(nodes))
	for k, v := range nodes {
		rows[k] = int32(v)
	}
	return rows, checkIndices("node index", rows, b.nodes())
}

// checkIndices returns an error unless the indices are distinct and below n.
func checkIndices[I int | int32](what string, indices []I, n int) error {
	seen := make([]bool, n)
	for _, i := range indices {
		if i < 0 || int(i) >= n {
			return fmt.Errorf("%s %d is not from 0 to %d", what, i, n-1)
		}
		if seen[i] {
			return fmt.Errorf("%s %d is listed twice", what, i)
		}
		seen[i] = true
	}
	return nil
}
