package gbf_test

import (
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
