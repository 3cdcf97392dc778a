package graph_test

import (
	"fmt"
	"log"

	"github.com/gbflab/gbflab/gbf/graph"
)

// A graph from ids. Nodes are ordered by id, and an edge's length is 1/weight.
func Example() {
	var b graph.Builder
	b.AddEdge("Faro", "Beja", 1.0/146)
	b.AddEdge("Beja", "Lisbon", 1.0/178)
	g, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	faro, _ := g.Node("Faro")
	distances, err := g.Distances(graph.Length, faro)
	if err != nil {
		log.Fatal(err)
	}
	for v, km := range distances {
		fmt.Printf("%d %s %.0f\n", v, g.ID(graph.Node(v)), km)
	}
	// Output:
	// 0 Beja 146
	// 1 Faro 0
	// 2 Lisbon 324
}

// A graph from points, each joined to its nearest other.
func ExampleNearest() {
	g, err := graph.Nearest(1).Build([][]float64{{0, 0}, {1, 0}, {1, 2}})
	if err != nil {
		log.Fatal(err)
	}
	for e := range g.Edges() {
		fmt.Println(e.From, e.To, e.Weight)
	}
	// Output:
	// 0 1 1
	// 1 2 0.5
}

func ExampleGraph_Signal() {
	g, err := graph.New(4, []graph.Edge{{From: 0, To: 1, Weight: 2}, {From: 1, To: 2, Weight: 0.5}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Signal(g.Degree))
	// Output: [2 2.5 0.5 0]
}
