package main

import (
	"fmt"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf"
	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/gbf/pum"
)

// toolboxExample times the settings of the toolbox's example, on a seeded draw
// of the samples.
func toolboxExample(repeats int) error {
	g, x := datasets.Minnesota(), datasets.MinnesotaSignal()
	w := g.RandomNodes(200, 1)
	seconds, err := interleave(15*repeats, func() error {
		_, err := gbf.On(g).Sample(x, w).Laplacian(graph.Normalized).Kernel(kernel.Spline(2, 0.001)).
			Partition(pum.Greedy(6).Overlap(8).Boundary(pum.Principal)).Fit()
		return err
	})
	if err != nil {
		return err
	}
	fmt.Println("\nThe toolbox's example: Minnesota, N = 200, J = 6, r = 8, clustering included")
	fmt.Printf("  gbflab %.1f ms (aim 10 ms: %s; the authors' toolbox, not run here, takes about 300)\n",
		1e3*seconds[0], verdict(seconds[0] <= 0.01))
	return nil
}
