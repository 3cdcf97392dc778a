package bounds_test

import (
	"fmt"
	"log"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf"
	"github.com/gbflab/gbflab/gbf/bounds"
	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/gbf/pum"
	"github.com/gbflab/gbflab/gbf/spectral"
)

// The true error, the power function's bound and the theorem's, on the bunny.
func Example() {
	g, x := datasets.Bunny(), datasets.BunnyEigenvector()
	l, err := g.Laplacian(graph.Normalized)
	if err != nil {
		log.Fatal(err)
	}
	basis, err := spectral.Full(l)
	if err != nil {
		log.Fatal(err)
	}
	b, err := bounds.Interpolation(basis, kernel.Decay(4), g.RandomNodes(40, 1), x, 10)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(b)
	// Output:
	// GBF Theorem 8.3: ‖x − Ix‖∞ ≤ (1 + c)·√tail·‖x‖_K
	//   bound                 1.895
	//   actual                0.0001526
	//   norming constant      5.997
	//   tail                  0.0002866
	//   native norm           16
	//   power function bound  0.01006
	//   holds                 the kernel is positive definite
	//   holds                 its Fourier coefficients are finite
	//   holds                 the samples are a norming set for bandwidth 10
	//   holds                 each component has a sample
}

// Uniform weights do not vanish at the cut, as the estimate of the gradient needs.
func ExampleLocalToGlobal() {
	g, x := datasets.Path(7), []float64{0, 1, 4, 9, 16, 25, 36}
	plan := pum.Greedy(2).Overlap(1).Weights(pum.Uniform)
	res := gbf.On(g).Sample(x, []graph.Node{0, 6, 3}).Kernel(kernel.Spline(1, 0)).Partition(plan).MustFit()
	var locals [][]float64
	for _, local := range res.Locals() {
		locals = append(locals, local.Values())
	}
	l, err := g.Laplacian(graph.Standard)
	if err != nil {
		log.Fatal(err)
	}
	b, err := bounds.LocalToGlobal(l, res.Partition(), x, locals, bounds.OfGradient, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(b)
	// Output:
	// PUM Theorem 2 (ii), p = 1: ‖∇e‖ₚ ≤ Σ ‖∇eⱼ‖ₚ + ‖∇φⱼ‖∞,p·‖eⱼ‖ₚ
	//   bound                 37.5 (not guaranteed)
	//   actual                26
	//   local error           11 (largest of 2)
	//   local gradient error  22 (largest of 2)
	//   gradient of weight    0.5 (largest of 2)
	//   term                  27.5 (largest of 2)
	//   holds                 the subdomains cover the graph
	//   holds                 each local signal has a value on all of its subdomain
	//   FAILS                 each weight is 0 on the rim of its subdomain: that of subdomain 0 is 0.5 at node "5", whose neighbour "6" is outside; use indicator or smooth weights, and more overlap
}
