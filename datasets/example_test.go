package datasets_test

import (
	"fmt"

	"github.com/gbflab/gbflab/datasets"
)

// A graph and its signal are separate calls, in the same node order.
func Example() {
	g, rate := datasets.Counties(), datasets.CountiesUnemployment()
	losAngeles, _ := g.Node("06037")
	fmt.Println(g.Len(), len(rate), rate[losAngeles])
	// Output: 3218 3218 0.127
}

func ExampleGrid() {
	g := datasets.Grid(2, 3)
	fmt.Println(g.NumEdges(), g.Signal(g.Degree), g.Coords(5))
	// Output: 7 [2 3 2 2 3 2] [2 1]
}
