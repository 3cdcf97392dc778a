package eigen

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gbflab/gbflab/internal/linalg/dense"
)

// renumbered puts the nodes in random order. In their own order paths and stars
// are nearly tridiagonal, and would leave the reflections little to do.
func renumbered(rng *rand.Rand, a dense.Matrix) dense.Matrix {
	order := rng.Perm(a.Rows)
	return symmetricFrom(a.Rows, func(i, j int) float64 { return a.Col(order[j])[order[i]] })
}

// The graphs are large enough for packed products, several tasks in the reduction
// and several panels in a merge.
func TestLargeGraphsWithRepeatedAndClusteredValues(t *testing.T) {
	side := int(math.Sqrt(max(rootsPerPanel, 2*taskWidth))) + 1
	rng := seeded()
	for _, c := range graphExamples(side) {
		c.a = renumbered(rng, c.a)
		check(t, c)
	}

	n := side * side
	graded := func(i int) float64 { return math.Pow(10, -24*float64(i)/float64(n)) }
	for _, g := range []struct {
		name   string
		weight func(i, j int) float64
	}{
		{"graded path", func(i, j int) float64 { return oneIf(i == j+1) * graded(i) }},
		{"graded star", func(i, j int) float64 { return oneIf(j == 0) * graded(i) }},
		{"nearly even star", func(i, j int) float64 { return oneIf(j == 0) * (1 + 1e-12*float64(i)) }},
		{"barely joined cliques", func(i, j int) float64 { return oneIf(i/side == j/side) + 1e-11*oneIf(i == j+1) }},
	} {
		checkStable(t, g.name, renumbered(rng, laplacian(n, g.weight)))
	}
}
