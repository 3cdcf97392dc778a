package graph_test

import (
	"fmt"

	"github.com/gbflab/gbflab/gbf/graph"
)

func ExampleGraph_Signal() {
	g, err := graph.New(4, []graph.Edge{{From: 0, To: 1, Weight: 2}, {From: 1, To: 2, Weight: 0.5}})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(g.Signal(g.Degree))
	// Output: [2 2.5 0.5 0]
}
