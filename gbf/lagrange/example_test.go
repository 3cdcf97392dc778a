package lagrange_test

import (
	"fmt"
	"log"
	"math"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/gbf/lagrange"
)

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
