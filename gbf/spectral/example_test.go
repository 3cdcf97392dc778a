package spectral_test

import (
	"fmt"
	"log"
	"math"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/spectral"
)

// On a path of three nodes, the two lowest frequencies make a straight line.
func Example() {
	laplacian, err := datasets.Path(3).Laplacian(graph.Standard)
	if err != nil {
		log.Fatal(err)
	}
	basis, err := spectral.Full(laplacian)
	if err != nil {
		log.Fatal(err)
	}
	smooth, err := basis.Project([]float64{1, 5, 3}, 2)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("eigenvalues %.0f\nsmooth part %.0f\n", basis.Values(), smooth)
	// Output:
	// eigenvalues [0 1 3]
	// smooth part [2 3 4]
}

// Heat spreads from the middle of a path, with no eigenvectors computed.
func ExampleChebyshev() {
	laplacian, err := datasets.Path(3).Laplacian(graph.Standard)
	if err != nil {
		log.Fatal(err)
	}
	heat, err := spectral.Chebyshev(laplacian, func(lambda float64) float64 { return math.Exp(-lambda) }, 1e-9)
	if err != nil {
		log.Fatal(err)
	}
	x, err := heat.Apply([]float64{0, 3, 0})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", x)
	// Output: [0.950 1.100 0.950]
}
