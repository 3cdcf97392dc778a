package main

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/gbflab/gbflab/gbf"
	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/gbf/pum"
)

// automaticPartition sets pum.Auto beside the exact global fit, in time and in error.
func automaticPartition(nodes, repeats int) error {
	g, order, values := sensorProblem(nodes, nodes)
	truth, rng := make([]float64, nodes), rand.New(rand.NewPCG(1, 0))
	noisy := make([]float64, nodes)
	for k, v := range order {
		truth[v], noisy[v] = values[k], values[k]+0.05*rng.NormFloat64()
	}
	fmt.Printf("\nAutomatic partition against the global fit, %d nodes, s = 2\n", nodes)
	for _, share := range []float64{0.001, 0.1, 0.5} {
		sampled, base := order[:max(int(share*float64(nodes)), 1)], gbf.On(g).Kernel(kernel.Spline(2, 0.001))
		for k, p := range []gbf.Pipeline{base.Sample(truth, sampled), base.Sample(noisy, sampled).Ridge(10)} {
			var global, auto *gbf.Result
			seconds, err := interleave(repeats,
				func() (err error) { global, err = p.Fit(); return err },
				func() (err error) { auto, err = p.Partition(pum.Auto()).Fit(); return err })
			if err != nil {
				return err
			}
			ratio := errorNorm(auto, truth) / errorNorm(global, truth)
			fmt.Printf("  %4.1f%% sampled, %-6s  global %.3f s   automatic %.3f s   RMSE %.3f× (target 1.1×: %s)   %v\n",
				100*share, []string{"smooth", "noisy"}[k], seconds[0], seconds[1], ratio, verdict(ratio <= 1.1), auto.Partition())
		}
	}
	return nil
}

// errorNorm leaves out the nodes that no sample reaches.
func errorNorm(res *gbf.Result, truth []float64) (norm float64) {
	for v, x := range res.Values() {
		if !math.IsNaN(x) {
			norm = math.Hypot(norm, x-truth[v])
		}
	}
	return norm
}
