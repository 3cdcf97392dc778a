package pum

import (
	"context"
	"math"
	"slices"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/internal/paths"
)

const (
	// An automatic cluster has about clusterNodes nodes, or more to hold clusterSamples
	// samples. Smaller ones spend their time on the overlap; in larger ones the factor
	// fills in and leaves the cache.
	clusterNodes   = 8000
	clusterSamples = 400
	// maxCoverage is the most that automatic subdomains may first hold, in all, for
	// each node. Past it one subdomain is quicker.
	maxCoverage = 2
	// maxShare is the same for any one of them.
	maxShare = 0.9
)

// sampleGaps returns each node's number of hops to the nearest sample.
func (b builder) sampleGaps() []float64 {
	search := paths.NewSearch[graph.Node](b.adjacency, false)
	search.Grow(b.samples, math.Inf(1))
	return search.Dist
}

// autoCover is cover for automatic clusters.
func (b builder) autoCover(ctx context.Context) (clusters [][]graph.Node, err error) {
	gaps, samples := b.sampleGaps(), slices.Sorted(slices.Values(b.samples))
	reached := make([]graph.Node, 0, len(gaps))
	for v, gap := range gaps {
		if !math.IsInf(gap, 1) {
			reached = append(reached, graph.Node(v))
		}
	}
	if count := min(len(reached)/clusterNodes, len(samples)/clusterSamples); count > 1 {
		if b.centers, clusters, err = b.greedy(ctx, samples, count); err != nil {
			return nil, err
		}
		clusters = b.pack(clusters)
		if b.reaches, err = b.firstReaches(ctx, clusters, gaps); err != nil {
			return nil, err
		}
		if err := b.spreadAll(ctx); err != nil {
			return nil, err
		}
		covered, largest := 0, 0
		for _, nodes := range b.subdomains {
			covered, largest = covered+len(nodes), max(largest, len(nodes))
		}
		if covered > maxCoverage*len(reached) || float64(largest) > maxShare*float64(len(reached)) {
			clusters = nil
		}
	}
	if clusters == nil {
		clusters = [][]graph.Node{reached}
		b.centers, b.subdomains, b.reaches = samples[:1:1], clusters, []reach{{core: reached, closed: true}}
	}
	if b.plan.adaptive {
		return clusters, nil
	}
	b.reaches = nil
	return clusters, b.grow(ctx, clusters)
}

// pack joins clusters that are whole components, up to clusterNodes nodes, since a
// fit has a cost of its own however small it is. Each keeps its first centre.
func (b builder) pack(clusters [][]graph.Node) (packed [][]graph.Node) {
	centers, open := b.centers[:0], none
	for j, cluster := range clusters {
		small := len(cluster) < clusterNodes && b.isClosed(cluster)
		if small && open != none && len(packed[open])+len(cluster) <= clusterNodes {
			packed[open] = append(packed[open], cluster...)
			continue
		}
		if small {
			open = len(packed)
		}
		packed, centers = append(packed, cluster), append(centers, b.centers[j])
	}
	b.centers = centers
	return packed
}

// isClosed reports whether no edge leaves the nodes, which are in index order.
func (b builder) isClosed(nodes []graph.Node) bool {
	for _, v := range nodes {
		for _, u := range b.adjacency.Columns(int(v)) {
			if _, inside := slices.BinarySearch(nodes, graph.Node(u)); !inside {
				return false
			}
		}
	}
	return true
}
