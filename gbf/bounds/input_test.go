package bounds_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf/bounds"
	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/gbf/pum"
	"github.com/gbflab/gbflab/gbf/spectral"
)

func errorOf[T any](_ T, err error) error { return err }

func TestBadInput(t *testing.T) {
	g := datasets.Path(4)
	l, basis, k := must(g.Laplacian(graph.Standard)), standardBasis(g), kernel.Spline(1, 1)
	w, x, gappy := []graph.Node{0, 3}, []float64{1, 2, 3, 4}, []float64{1, math.NaN(), 3, 4}
	partition, locals := must(pum.Greedy(2).Build(g, w)), [][]float64{x, x}
	for _, c := range []struct {
		err  error
		want string
	}{
		{errorOf(bounds.Norm(x, 0.5)), "p is 0.5"},
		{errorOf(bounds.EdgeSignal{}.Norm(math.NaN())), "p is NaN"},
		{errorOf(bounds.EdgeSignal{}.HybridNorm(-inf)), "p is -Inf"},
		{errorOf(bounds.Gradient(nil, x)), "nil"},
		{errorOf(bounds.Gradient(&mat.Dense{}, nil)), "empty"},
		{errorOf(bounds.Gradient(g.Adjacency(), x)), "give −A"},
		{errorOf(bounds.Gradient(l, x[:3])), "3 values for 4 nodes"},
		{errorOf(bounds.GradientOfProduct(l, gappy, x)), "x is NaN at node index 1"},
		{errorOf(bounds.LaplacianOfProduct(l, x, nil)), "y has 0 values"},
		{errorOf(bounds.Product(l, x, x, 3, 2)), "order 3"},
		{errorOf(bounds.Product(l, x, x, bounds.OfValues, 0)), "p is 0"},
		{errorOf(bounds.FillDistance(nil, w, graph.Hops)), "nil"},
		{errorOf(bounds.FillDistance(g, []graph.Node{4}, graph.Hops)), "node index 4"},
		{errorOf(bounds.Clustering(nil, w, graph.Hops)), "no partition"},
		{errorOf(bounds.Clustering(partition, nil, graph.Hops)), "no samples"},
		{errorOf(bounds.Cover(&pum.Partition{}, w, graph.Hops)), "no partition"},
		{errorOf(bounds.Cover(partition, w, 7)), "Metric(7)"},
		{errorOf(bounds.LocalToGlobal(l, nil, x, locals, bounds.OfValues, 2)), "no partition"},
		{errorOf(bounds.LocalToGlobal(weightedPath(), partition, x, locals, bounds.OfValues, 2)), "3 rows"},
		{errorOf(bounds.LocalToGlobal(l, partition, gappy, locals, bounds.OfValues, 2)), "NaN"},
		{errorOf(bounds.LocalToGlobal(l, partition, x, locals[:1], bounds.OfValues, 2)), "1 local signals"},
		{errorOf(bounds.LocalToGlobal(l, partition, x, [][]float64{x, x[:3]}, bounds.OfValues, 2)), "local signal 1 has 3"},
		{errorOf(bounds.LocalToGlobal(l, partition, x, locals, -1, 2)), "order -1"},
		{errorOf(bounds.NormingConstant(nil, w, 1)), "no basis"},
		{errorOf(bounds.NormingConstant(basis, w, 0)), "bandwidth is 0"},
		{errorOf(bounds.Norming(basis, []graph.Node{1, 1}, 1)), "sampled twice"},
		{errorOf(bounds.Interpolation(&spectral.Basis{}, k, w, x, 1)), "no basis"},
		{errorOf(bounds.Interpolation(must(spectral.Lowest(l, 2)), k, w, x, 1)), "use spectral.Full"},
		{errorOf(bounds.Interpolation(basis, kernel.Kernel{}, w, x, 1)), "kernel"},
		{errorOf(bounds.Interpolation(basis, kernel.Bandlimited(1), w, gappy, 1)), "NaN"},
		{errorOf(bounds.Interpolation(basis, kernel.Spline(4, 1e100), w, x, 1)), "underflow"},
		{errorOf(bounds.Quadrature(basis, k, w, x, 5)), "bandwidth is 5"},
		{errorOf(bounds.Stability(basis, k, []graph.Node{-1})), "node index -1"},
		{errorOf(bounds.Stability(basis, kernel.FromMatrix(l), w)), "no Fourier coefficients"},
		{errorOf(bounds.PowerFunction(nil, k, w)), "nil"},
		{errorOf(bounds.PowerFunction(l, kernel.Spline(1, -1), w)), "not positive definite"},
		{errorOf(bounds.Pointwise(l, k, w, x[:1])), "1 values for 4 nodes"},
		{errorOf(bounds.Pointwise(l, kernel.Spline(1, -1), w, gappy)), "NaN"},
		{errorOf(bounds.Pointwise(l, kernel.Diffusion(math.NaN()), w, x)), "NaN"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got the error %v, want one with %q", c.err, c.want)
		}
	}
}

func TestZeroBoundPromisesNothing(t *testing.T) {
	var b bounds.Bound
	if b.Holds() || b.String() != "no bound" || !math.IsNaN(b.Ingredient("tail").Value) {
		t.Errorf("the zero Bound holds, or has numbers: %v", b)
	}
}
