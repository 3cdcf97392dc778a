package gbf

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/internal/solve"
)

// Local is the fit on one subdomain, before blending.
type Local struct {
	graph     *graph.Graph
	nodes     []graph.Node // nil for the whole graph
	sampled   []graph.Node
	positions []int32       // of sampled among the pipeline's samples
	system    *solve.System // nil with no sample
	solution  solve.Solution
}

var errNoLocalSample = errors.New("the subdomain holds no sample")

func (l *Local) node(row int32) graph.Node {
	if l.nodes == nil {
		return graph.Node(row)
	}
	return l.nodes[row]
}

func (l *Local) fit(ctx context.Context, samples []float64) (err error) {
	if l.system == nil {
		l.solution.Values = noValues(len(l.nodes))
		return nil
	}
	y := make([]float64, len(l.positions))
	for k, position := range l.positions {
		y[k] = samples[position]
	}
	l.solution, err = l.system.Solve(ctx, y)
	return publicError(err)
}

func noValues(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

// Nodes returns the subdomain's nodes, in index order.
func (l *Local) Nodes() []graph.Node {
	if l.nodes == nil {
		return nodesWhere(l.graph, func(graph.Node) bool { return true })
	}
	return slices.Clone(l.nodes)
}

// Sampled returns the subdomain's sampled nodes, in the order given.
func (l *Local) Sampled() []graph.Node { return slices.Clone(l.sampled) }

// Values returns the local fit as a signal on the whole graph, with NaN outside
// the subdomain.
func (l *Local) Values() []float64 {
	signal := noValues(l.graph.Len())
	for row, x := range l.solution.Values {
		signal[l.node(int32(row))] = x
	}
	return signal
}

// Coefficients returns the c of x = Σ cᵢ·K(·, wᵢ), in the order of Sampled.
// Their relative error is about 1e-16 times the condition number of K_W, even
// where the values are exact. With ε = 0, where there is no K, they are the limit
// c = (Lˢx)_W.
func (l *Local) Coefficients() ([]float64, error) {
	if l.system == nil {
		return nil, errNoLocalSample
	}
	return slices.Clone(l.solution.Coefficients), nil
}

// KernelMatrix computes K_W, in the order of Sampled and without the term in γ.
// Where εI + L is singular, or too nearly so for six correct digits, it returns a
// [*ConditionError].
func (l *Local) KernelMatrix() (*mat.SymDense, error) {
	if l.system == nil {
		return nil, errNoLocalSample
	}
	k, err := l.system.KernelMatrix(context.Background())
	return k, publicError(err)
}

// Basis computes the basis functions K(·, wᵢ): a column for each of Sampled, and
// a row for each of Nodes. It fails where KernelMatrix does.
func (l *Local) Basis() (*mat.Dense, error) {
	if l.system == nil {
		return nil, errNoLocalSample
	}
	k, err := l.system.Basis(context.Background())
	return k, publicError(err)
}
