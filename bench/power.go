package main

import (
	"fmt"

	"github.com/gbflab/gbflab/gbf"
	"github.com/gbflab/gbflab/gbf/kernel"
)

// powerFunction times the fit alone, and a fit followed by its power function.
func powerFunction(nodes, repeats int) error {
	g, sampled, values := sensorProblem(nodes, nodes/10)
	p := gbf.On(g).ObserveAt(sampled, values).Kernel(kernel.Spline(2, 0.001))
	seconds, err := interleave(repeats,
		func() error {
			_, err := p.Fit()
			return err
		},
		func() error {
			res, err := p.Fit()
			if err == nil {
				_, err = res.PowerFunction()
			}
			return err
		})
	if err != nil {
		return err
	}
	fmt.Printf("\nPower function at all %d nodes, 10%% sampled, s = 2\n", nodes)
	fmt.Printf("  fit %.3f s   fit and power function %.3f s   %.1f× (target 4×: %s)\n",
		seconds[0], seconds[1], seconds[1]/seconds[0], verdict(seconds[1] <= 4*seconds[0]))
	return nil
}
