package gbf_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf"
	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/gbf/pum"
)

// Harmonic interpolation between the ends of a path is a straight line.
func Example() {
	res, err := gbf.On(datasets.Path(5)).Observe(map[string]float64{"1": 10, "5": 50}).Kernel(kernel.Spline(1, 0)).Fit()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", res.Values())
	// Output: [10.0 20.0 30.0 40.0 50.0]
}

// One base serves a global fit and a partitioned one.
func ExamplePipeline_Partition() {
	g, x := datasets.Minnesota(), datasets.MinnesotaSignal()
	base := gbf.On(g).Sample(x, g.RandomNodes(1000, 1)).Laplacian(graph.Normalized).Kernel(kernel.Spline(2, 0.001))
	for _, p := range []gbf.Pipeline{base, base.Partition(pum.Greedy(8).Overlap(12))} {
		res := p.MustFit()
		e, err := res.Errors(x)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(len(res.Locals()), e.RRMSE < 1e-3)
	}
	// Output:
	// 1 true
	// 8 true
}

// Each node takes the label that is nearer.
func ExamplePipeline_Classify() {
	classes, err := gbf.On(datasets.Path(4)).Label(map[string]string{"1": "coast", "4": "inland"}).Classify()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(classes.Labels())
	// Output: [coast coast inland inland]
}

// With both ends of a path known, least is known of its middle.
func ExamplePipeline_Suggest() {
	g := datasets.Path(9)
	next, err := gbf.On(g).Observe(map[string]float64{"1": 10, "9": 50}).Suggest(1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.ID(next[0]))
	// Output: 5
}

// Other values at the same nodes need no new factorisation.
func ExampleResult_Apply() {
	monday := gbf.On(datasets.Path(3)).Observe(map[string]float64{"1": 10, "3": 20}).Kernel(kernel.Spline(1, 0)).MustFit()
	tuesday, err := monday.Apply([]float64{12, 16})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f %.0f\n", monday.Values(), tuesday.Values())
	// Output: [10 15 20] [12 14 16]
}

// Numerical trouble is a typed error, with the number in it.
func ExampleDefiniteError() {
	_, err := gbf.On(datasets.Path(3)).Observe(map[string]float64{"1": 10}).Kernel(kernel.Spline(1, -0.5)).Fit()
	if definite, ok := errors.AsType[*gbf.DefiniteError](err); ok {
		fmt.Println(definite.Value)
	}
	// Output: -0.5
}
