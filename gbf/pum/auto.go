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
	samples := slices.Clone(b.samples)
	sparse.Sort(samples)
	if count := min(b.graph.Len()/clusterNodes, len(samples)/clusterSamples); count > 1 {
		cluster := b.cells
		if count <= mostGreedy {
			cluster = b.greedy
		}
		if b.centers, clusters, err = cluster(ctx, samples, count); err != nil {
			return nil, err
		}
		clusters = b.pack(clusters)
		if err := b.firstReaches(ctx, clusters); err != nil {
			return nil, err
		}
		reached, covered, largest := 0, 0, 0
		for j, nodes := range b.subdomains {
			reached, covered, largest = reached+len(clusters[j]), covered+len(nodes), max(largest, len(nodes))
		}
		if covered > maxCoverage*reached || float64(largest) > maxShare*float64(reached) {
			clusters = nil
		}
	}
	if clusters == nil {
		all, seen := []graph.Node(nil), sparse.NewMarks[graph.Node](b.graph.Len())
		for _, v := range samples {
			all = seen.Reach(all, b.adjacency, v)
		}
		sparse.Sort(all)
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
