package gbf

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/pum"
	"github.com/gbflab/gbflab/internal/laplace"
	"github.com/gbflab/gbflab/internal/linalg/krylov"
	"github.com/gbflab/gbflab/internal/linalg/sparse"
	"github.com/gbflab/gbflab/internal/solve"
)

// operator gives the matrix L of the whole graph, or of a subdomain.
type operator interface {
	whole() *sparse.Matrix
	restrict(nodes []graph.Node, boundary pum.Boundary) *sparse.Matrix
}

// newOperator checks the kernel against the operator's spectrum. By interlacing,
// it then suits every subdomain too.
func newOperator(ctx context.Context, p Pipeline) (operator, error) {
	eps := solve.Kernel(p.kernel).Eps()
	if p.operator != nil {
		return ownOperator{p.operator}, publicError(checkSpectrum(ctx, p.operator, eps))
	}
	if eps < 0 {
		return nil, &DefiniteError{Eps: eps}
	}
	adjacency := p.graph.Adjacency().(*sparse.Matrix)
	degrees := adjacency.RowSums()
	if v := slices.IndexFunc(degrees, func(d float64) bool { return math.IsInf(2*d+eps, 1) }); v >= 0 {
		return nil, fmt.Errorf("the weights at node %q add up to more than a float64 holds; scale them down", p.graph.ID(graph.Node(v)))
	}
	return laplacian{p.laplacian, adjacency, degrees}, nil
}

func checkSpectrum(ctx context.Context, l *sparse.Matrix, eps float64) error {
	if above, err := krylov.SpectrumAbove(ctx, l, -eps, solve.Reserve); above || err != nil {
		return err
	}
	pairs, err := krylov.Lowest(ctx, l, 1, solve.Reserve)
	if err != nil {
		return err
	}
	return &DefiniteError{Eps: eps, Lowest: pairs.Values[0]}
}

type ownOperator struct{ matrix *sparse.Matrix }

func (o ownOperator) whole() *sparse.Matrix { return o.matrix }

func (o ownOperator) restrict(nodes []graph.Node, _ pum.Boundary) *sparse.Matrix {
	return sparse.Submatrix(o.matrix, nodes)
}

// laplacian builds each subdomain's operator from the edges, so a partitioned
// fit never forms the whole one.
type laplacian struct {
	kind      graph.Laplacian
	adjacency *sparse.Matrix
	degrees   []float64
}

func (l laplacian) whole() *sparse.Matrix { return l.assemble(l.adjacency, l.degrees, l.degrees) }

func (l laplacian) restrict(nodes []graph.Node, boundary pum.Boundary) *sparse.Matrix {
	inside, degrees := sparse.Submatrix(l.adjacency, nodes), make([]float64, len(nodes))
	for k, v := range nodes {
		degrees[k] = l.degrees[v]
	}
	if boundary == pum.Reflecting {
		return l.assemble(inside, inside.RowSums(), degrees)
	}
	return l.assemble(inside, degrees, degrees)
}

func (l laplacian) assemble(adjacency *sparse.Matrix, diagonal, degrees []float64) *sparse.Matrix {
	if l.kind == graph.Normalized {
		return laplace.Normalized(adjacency, diagonal, degrees)
	}
	return laplace.General(adjacency, diagonal)
}
