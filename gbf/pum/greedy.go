package pum

import (
	"context"
	"math"
	"slices"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/internal/paths"
)

// greedy is Algorithm 1. Each centre's search stops where an earlier centre is
// as near, so it costs the size of the new cluster, not of the graph.
func (b builder) greedy(ctx context.Context) (centers []graph.Node, clusters [][]graph.Node, err error) {
	search := b.search(b.adjacency)
	owner := slices.Repeat([]int32{none}, b.graph.Len())
	add := func(center graph.Node) {
		for _, v := range search.Grow([]graph.Node{center}, math.Inf(1)) {
			owner[v] = int32(len(centers))
		}
		centers = append(centers, center)
	}
	for _, center := range b.plan.centers {
		add(center)
	}

	// The heap holds positions among the samples, by negated distance. Distances
	// only fall, so an entry that is out of date is simply put back.
	var farthest paths.Heap[int32]
	for k, v := range b.samples {
		if len(centers) == 0 {
			add(v)
		}
		farthest.Push(-search.Dist[v], int32(k))
	}
	for len(farthest) > 0 && ctx.Err() == nil {
		key, k := farthest.Pop()
		distance := search.Dist[b.samples[k]]
		if distance < -key {
			farthest.Push(-distance, k)
			continue
		}
		if len(centers) >= b.plan.count && !math.IsInf(distance, 1) {
			break
		}
		add(b.samples[k])
	}

	clusters = make([][]graph.Node, len(centers))
	for v, j := range owner {
		if j != none {
			clusters[j] = append(clusters[j], graph.Node(v))
		}
	}
	return centers, clusters, ctx.Err()
}
