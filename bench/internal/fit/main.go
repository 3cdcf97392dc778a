// Command fit is gbflab's side of the benchmark's fits. Like the driver of CHOLMOD
// it links nothing else, so that its peak memory is that of a service.
//
// KERNEL names the kernel. LAPLACIAN, PARTITION and ROUTE are optional.
package main

import (
	"context"
	"errors"
	"log"
	"os"

	"github.com/gbflab/gbflab/bench/internal/race"
	"github.com/gbflab/gbflab/bench/internal/stored"
	"github.com/gbflab/gbflab/gbf"
	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/gbf/pum"
	"github.com/gbflab/gbflab/internal/solve"
)

func main() {
	log.SetFlags(0)
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	g, errGraph := stored.Graph(".", stored.Count("NODES"))
	nodes, values, errSamples := stored.Samples(".", stored.Count("SAMPLES"))
	k, errKernel := kernel.Parse(os.Getenv("KERNEL"))
	if err := errors.Join(errGraph, errSamples, errKernel); err != nil {
		return err
	}
	ctx := context.Background()
	if route := os.Getenv("ROUTE"); route != "" {
		ctx = solve.Forced(ctx, route)
	}
	var res *gbf.Result
	var fit []float64
	return race.Serve(race.Job{
		Work: func() (err error) {
			if res, err = configured(gbf.On(g).ObserveAt(nodes, values).Kernel(k)).FitContext(ctx, nil); err == nil {
				fit = res.Values()
			}
			return err
		},
		Answer: func() []float64 { return fit },
		Note:   func() string { return res.Route() },
	})
}

func configured(p gbf.Pipeline) gbf.Pipeline {
	if os.Getenv("LAPLACIAN") == "normalized" {
		p = p.Laplacian(graph.Normalized)
	}
	switch os.Getenv("PARTITION") {
	case "auto":
		return p.Partition(pum.Auto())
	case "toolbox":
		return p.Partition(pum.Greedy(6).Overlap(8).Boundary(pum.Principal))
	}
	return p
}
