package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"

	"github.com/gbflab/gbflab/gbf/graph"
)

// nearestNeighbors times a whole 6-neighbour graph beside the search alone by
// SciPy's cKDTree, on all cores.
func nearestNeighbors(repeats int) error {
	const n = 1_000_000
	python, dir, err := peerWorkspace()
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	rng, coords := rand.New(rand.NewPCG(1, 0)), make([]float64, 2*n)
	for i := range coords {
		coords[i] = rng.Float64()
	}
	if err := writeArray(dir, "points", coords); err != nil {
		return err
	}
	points, peer := slices.Collect(slices.Chunk(coords, 2)), &side{command: []string{python, "-c", peerScript, "cKDTree"}}
	var g *graph.Graph
	var ours []float64
	for range repeats {
		seconds, err := interleave(1, func() (err error) {
			g, err = graph.Nearest(6).Build(points)
			return err
		})
		if ours = append(ours, seconds...); err == nil {
			err = peer.run(dir)
		}
		if err != nil {
			return err
		}
	}
	for k, u := range peer.values {
		if g.Adjacency().At(k/6, int(u)) == 0 {
			return fmt.Errorf("SciPy finds point %v near point %d, and the graph has no such edge", u, k/6)
		}
	}
	ratio := median(ours) / median(peer.seconds)
	fmt.Printf("\n6 nearest neighbours of a million points in the plane\n  gbflab, the graph %.2f s   %s, build and query %.2f s   %.2f× (target 1×: %s)\n",
		median(ours), peer.label, median(peer.seconds), ratio, verdict(ratio <= 1))
	return nil
}
