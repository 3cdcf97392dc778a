package kernel_test

import (
	"fmt"
	"log"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/gbf/spectral"
)

// A kernel is a weight for each eigenvalue, here 0, 1 and 3. A spline's is (ε + λ)^(−s).
func Example() {
	laplacian, err := datasets.Path(3).Laplacian(graph.Standard)
	if err != nil {
		log.Fatal(err)
	}
	basis, err := spectral.Full(laplacian)
	if err != nil {
		log.Fatal(err)
	}
	spline := kernel.Spline(1, 1)
	for _, k := range []kernel.Kernel{spline, kernel.Convolve(spline, spline), kernel.Diffusion(1)} {
		coefficients, err := k.Coefficients(basis)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.4f\n", coefficients)
	}
	// Output:
	// [1.0000 0.5000 0.2500]
	// [1.0000 0.2500 0.0625]
	// [1.0000 0.3679 0.0498]
}

func ExampleParse() {
	k, err := kernel.Parse("spline:eps=0.001,s=2")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(k)
	// Output: spline:s=2,eps=0.001
}
