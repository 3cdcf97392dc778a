package bounds

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/internal/response"
	"github.com/gbflab/gbflab/internal/solve"
	"github.com/gbflab/gbflab/internal/spectrum"
)

// cardinals computes single Lagrange functions, where package lagrange would
// compute one for every known node. The full ones share a factorisation.
type cardinals struct {
	operator *spectrum.Operator
	kernel   response.Kernel
	whole    interpolant
	isKnown  []bool
}

func newCardinals(g *graph.Graph, operator mat.Matrix, k kernel.Kernel, known []graph.Node) (c cardinals, err error) {
	if g == nil {
		return c, errors.New("the graph is nil")
	}
	if c.operator, err = newOperator(operator); err != nil {
		return c, err
	}
	switch c.kernel = response.Kernel(k); {
	case c.operator.Len() != g.Len():
		return c, fmt.Errorf("the operator has %d rows, but the graph has %d nodes", c.operator.Len(), g.Len())
	case c.kernel.Whole():
		return c, fmt.Errorf("the kernel (%v) belongs to the whole graph, and serves no footprint", k)
	}
	if c.whole, err = newInterpolant(c.operator, k, known); err != nil {
		return c, err
	}
	if band := c.kernel.Band(math.MaxInt); band < len(known) {
		return c, fmt.Errorf("a kernel of bandwidth %d has no Lagrange basis for %d known nodes", band, len(known))
	}
	c.isKnown = marked(g.Len(), known)
	return c, nil
}

// full returns χ_center, with 0 where no known node reaches.
func (c cardinals) full(center graph.Node) (solve.Solution, error) {
	return solveImpulse(c.whole.System, c.whole.samples, center)
}

// local returns χ̄_center on the whole graph, for a footprint in index order.
func (c cardinals) local(center graph.Node, footprint []graph.Node) (solve.Solution, error) {
	var rows []int32
	var known []graph.Node
	for row, v := range footprint {
		if c.isKnown[v] {
			rows, known = append(rows, int32(row)), append(known, v)
		}
	}
	signal := make([]float64, len(c.isKnown))
	if signal[center] = 1; len(known) == len(footprint) {
		return solve.Solution{Values: signal}, nil
	}
	operator := spectrum.Submatrix(c.operator, each(footprint, func(v graph.Node) int32 { return int32(v) }))
	s, err := solveImpulse(solve.New(solve.Problem{Operator: operator, Kernel: c.kernel, Samples: rows}), known, center)
	for row, value := range s.Values {
		signal[footprint[row]] = value
	}
	s.Values = signal
	return s, err
}

func solveImpulse(system *solve.System, known []graph.Node, center graph.Node) (solve.Solution, error) {
	impulse := make([]float64, len(known))
	impulse[slices.Index(known, center)] = 1
	s, err := system.Solve(context.Background(), impulse)
	for v, value := range s.Values {
		if math.IsNaN(value) {
			s.Values[v] = 0
		}
	}
	return s, err
}

func marked(n int, nodes []graph.Node) []bool {
	in := make([]bool, n)
	for _, v := range nodes {
		in[v] = true
	}
	return in
}
