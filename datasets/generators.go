package datasets

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/kdtree"

	"github.com/gbflab/gbflab/gbf/graph"
)

// Path returns n nodes in a line, one unit apart.
func Path(n int) *graph.Graph { return Grid(1, n) }

// Ring returns n nodes in a cycle, on the unit circle.
func Ring(n int) *graph.Graph {
	positions := make([][]float64, max(n, 0))
	var edges []graph.Edge
	for v := range positions {
		y, x := math.Sincos(2 * math.Pi * float64(v) / float64(n))
		positions[v] = []float64{x, y}
		edges = append(edges, edge(v, (v+1)%n))
	}
	return placed(positions, edges)
}

// Grid returns a rectangular lattice. The node with index r·cols + c is at
// (c, r), and is joined to the nodes beside, above and below it.
func Grid(rows, cols int) *graph.Graph {
	positions := make([][]float64, max(rows, 0)*max(cols, 0))
	var edges []graph.Edge
	for v := range positions {
		r, c := v/cols, v%cols
		positions[v] = []float64{float64(c), float64(r)}
		if c > 0 {
			edges = append(edges, edge(v-1, v))
		}
		if r > 0 {
			edges = append(edges, edge(v-cols, v))
		}
	}
	return placed(positions, edges)
}

// Sensor returns n points drawn uniformly from the unit square by a PCG
// generator, each joined to the given number of its nearest neighbours. With few
// neighbours the graph may not be connected.
func Sensor(n, neighbors int, seed uint64) *graph.Graph {
	rng := rand.New(rand.NewPCG(seed, 0))
	positions, points := make([][]float64, max(n, 0)), make(kdtree.Points, max(n, 0))
	index := make(map[[2]float64]int, len(points))
	for v := range points {
		points[v] = kdtree.Point{rng.Float64(), rng.Float64()}
		positions[v], index[[2]float64(points[v])] = points[v], v
	}
	tree := kdtree.New(slices.Clone(points), false)
	var edges []graph.Edge
	for v, point := range points {
		nearest := kdtree.NewNKeeper(min(max(neighbors, 0), n-1) + 1) // the point finds itself too
		tree.NearestSet(nearest, point)
		for _, found := range nearest.Heap {
			edges = append(edges, edge(v, index[[2]float64(found.Comparable.(kdtree.Point))]))
		}
	}
	return placed(positions, edges)
}

func edge(from, to int) graph.Edge {
	return graph.Edge{From: graph.Node(from), To: graph.Node(to), Weight: 1}
}
