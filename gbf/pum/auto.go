package pum

import (
	"context"
	"slices"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/internal/linalg/sparse"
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
	// Up to mostGreedy clusters are greedy ones. So few drawn centres could lie side by side.
	mostGreedy = 7
)

// autoCover is cover for automatic clusters.
func (b builder) autoCover(ctx context.Context) (clusters [][]graph.Node, err error) {
	gaps, reached, err := b.sampleGaps(ctx)
	if err != nil {
		return nil, err
	}
	samples := slices.Clone(b.samples)
	sparse.Sort(samples)
	if count := min(reached/clusterNodes, len(samples)/clusterSamples); count > 1 {
		cluster := b.cells
		if count <= mostGreedy {
			cluster = b.greedy
		}
		if b.centers, clusters, err = cluster(ctx, samples, count); err != nil {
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
		if covered > maxCoverage*reached || float64(largest) > maxShare*float64(reached) {
			clusters = nil
		}
	}
	if clusters == nil {
		all := make([]graph.Node, 0, reached)
		for v, gap := range gaps {
			if gap != none {
				all = append(all, graph.Node(v))
			}
		}
		clusters = [][]graph.Node{all}
		b.centers, b.subdomains, b.reaches = samples[:1:1], clusters, []reach{{core: all, closed: true}}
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
	centers, open, inside := b.centers[:0], none, sparse.NewMarks[graph.Node](b.graph.Len())
	for j, cluster := range clusters {
		small := len(cluster) < clusterNodes && b.isClosed(cluster, inside)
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

// isClosed reports whether no edge leaves the nodes. It leaves inside empty, as it found it.
func (b builder) isClosed(nodes []graph.Node, inside sparse.Marks[graph.Node]) bool {
	inside.Mark(nodes...)
	defer inside.Unmark(nodes...)
	for _, v := range slices.Backward(nodes) { // a cell ends with its border
		for _, u := range b.adjacency.Columns(int(v)) {
			if !inside.Has(graph.Node(u)) {
				return false
			}
		}
	}
	return true
}
