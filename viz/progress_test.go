package viz_test

import (
	"fmt"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf"
	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/viz"
)

func ExampleWatch() {
	pipeline := gbf.On(datasets.Path(3)).Observe(map[string]float64{"1": 10, "3": 20}).Kernel(kernel.Spline(1, 0))
	res, err := viz.Watch("Fitting", pipeline.FitContext)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%.1f\n", res.Values())
	// Output: [10.0 15.0 20.0]
}

func ExampleTrack() {
	for i, n := range viz.Track("Rings", []int{3, 4, 5}) {
		if n == 5 {
			break
		}
		fmt.Println(i, datasets.Ring(n).NumEdges())
	}
	// Output:
	// 0 3
	// 1 4
}
