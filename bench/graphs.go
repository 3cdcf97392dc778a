package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf/graph"
)

// family makes graphs of one kind, each with a signal.
type family struct {
	name, title string
	// fillsIn tells that a factor is far larger than the graph, so that iteration is the likely winner.
	fillsIn  bool
	generate func(n int) (*graph.Graph, []float64, error)
}

var (
	plane = family{"plane", "plane", false, func(n int) (*graph.Graph, []float64, error) { return neighborGraph(n, 2) }}
	space = family{"space", "3-D", true, func(n int) (*graph.Graph, []float64, error) { return neighborGraph(n, 3) }}
	hubs  = family{"hubs", "Barabási–Albert", true, shuffledHubs}
	roads = family{"roads", "Minnesota", false, func(int) (*graph.Graph, []float64, error) {
		return datasets.Minnesota(), datasets.MinnesotaSignal(), nil
	}}
	// connectedPlane suits ε = 0, where a component with no sample is singular.
	connectedPlane = family{"connected", "plane, largest component", false, largestComponent}
)

// smoothSignal is sin 6x · cos 4y, and in space that times cos 4z.
func smoothSignal(at []float64) float64 {
	value := math.Sin(6 * at[0])
	for _, x := range at[1:] {
		value *= math.Cos(4 * x)
	}
	return value
}

// uniformPoints returns the coordinates of n points in the unit square or cube, point by point.
func uniformPoints(n, dim int) []float64 {
	rng, coords := rand.New(rand.NewPCG(1, 0)), make([]float64, n*dim)
	for i := range coords {
		coords[i] = rng.Float64()
	}
	return coords
}

func neighborGraph(n, dim int) (*graph.Graph, []float64, error) {
	points := slices.Collect(slices.Chunk(uniformPoints(n, dim), dim))
	g, err := graph.Nearest(6).Unweighted().Build(points)
	if err != nil {
		return nil, nil, err
	}
	return g, g.Signal(func(v graph.Node) float64 { return smoothSignal(points[v]) }), nil
}

func largestComponent(n int) (*graph.Graph, []float64, error) {
	g := datasets.Sensor(n, 6, 1)
	g, err := g.Subgraph(slices.MaxFunc(g.Components(), func(a, b []graph.Node) int { return len(a) - len(b) }))
	if err != nil {
		return nil, nil, fmt.Errorf("take the largest component: %w", err)
	}
	return g, g.Signal(func(v graph.Node) float64 { return smoothSignal(g.Coords(v)) }), nil
}

// shuffledHubs hides the order of growth, in which the hubs come first.
func shuffledHubs(n int) (*graph.Graph, []float64, error) {
	grown := datasets.BarabasiAlbert(n, 3, 1)
	place, signal := grown.RandomNodes(n, 2), make([]float64, n)
	for v, to := range place {
		signal[to] = smoothSignal(grown.Coords(graph.Node(v)))
	}
	var edges []graph.Edge
	for e := range grown.Edges() {
		edges = append(edges, graph.Edge{From: place[e.From], To: place[e.To], Weight: e.Weight})
	}
	g, err := graph.New(n, edges)
	return g, signal, err
}

// sensorProblem returns a 6-neighbour graph in the plane, with samples of a smooth signal.
func sensorProblem(n, samples int) (g *graph.Graph, nodes []graph.Node, values []float64) {
	g = datasets.Sensor(n, 6, 1)
	nodes = g.RandomNodes(samples, 1)
	for _, v := range nodes {
		values = append(values, smoothSignal(g.Coords(v)))
	}
	return g, nodes, values
}
