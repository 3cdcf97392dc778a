package lagrange_test

import (
	"fmt"
	"log"
	"math"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/gbf/lagrange"
)

// With s = 1 a Lagrange function on a path is a hat, so a small footprint holds all of it.
func Example() {
	g := datasets.Path(7)
	laplacian, err := g.Laplacian(graph.Standard)
	if err != nil {
		log.Fatal(err)
	}
	basis, err := lagrange.Radius(2).Build(g, laplacian, kernel.Spline(1, 0), []graph.Node{0, 2, 4, 6})
	if err != nil {
		log.Fatal(err)
	}
	fit, err := basis.Interpolate([]float64{10, 30, 20, 40})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v\n%.1f\n%.0f\n", basis.Footprint(1), basis.Function(1), fit)
	// Output:
	// [0 1 2 3 4]
	// [0.0 0.5 1.0 0.5 0.0 0.0 0.0]
	// [10 20 30 25 20 30 40]
}

func ExampleModel() {
	points, values := [][]float64{{0}, {1}, {2}}, []float64{10, math.NaN(), 30}
	model, err := lagrange.Radius(5).Model(graph.Within(1), graph.Standard, kernel.Spline(1, 0), points, values)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f\n", model.Values())
	if _, err := model.Add([]float64{3}, math.NaN()); err != nil {
		log.Fatal(err)
	}
	if err := model.ObserveAt(1, 15); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f\n", model.Values())
	// Output:
	// [10 20 30]
	// [10 15 30 30]
}
