package pum

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/internal/linalg/sparse"
	"github.com/gbflab/gbflab/internal/parallel"
)

const (
	// The first overlap is baseHops, and hopsPerGap for each hop from a cluster's
	// average node to its nearest sample: about three layers of samples.
	baseHops   = 2
	hopsPerGap = 2.5
	// The size cap of a subdomain is the largest of capFactor times its cluster or the
	// average one, capNodes, and the nodes that hold capSamples samples on average.
	capFactor  = 6
	capNodes   = 4000
	capSamples = 100
)

// reach is the state of one subdomain's automatic overlap.
type reach struct {
	core []graph.Node
	hops int
	// limit is the size cap. It yields to the first needed hops, within which lies a
	// sample for each part of the core.
	limit, needed int
	// seam is the nodes one hop from the core.
	seam []graph.Node
	// A subdomain is closed if it has nothing left to take, and capped if it may not.
	closed, capped bool
	// stuck says that it is capped, and that its fit disagrees with its neighbours'.
	stuck bool
}

func (b builder) firstReaches(ctx context.Context, cores [][]graph.Node, gaps []int32) ([]reach, error) {
	n, reaches := b.graph.Len(), make([]reach, len(cores))
	limit := max(capNodes, capFactor*(n/len(cores)), capSamples*(n/max(len(b.samples), 1)))
	// A cluster that grew from a sample is connected to it.
	holdSamples := b.plan.sets == nil && len(b.plan.centers) == 0
	return reaches, parallel.Each(ctx, len(cores), func(j int) error {
		r, sum := reach{core: cores[j], limit: max(limit, capFactor*len(cores[j]))}, 0
		for _, v := range r.core {
			sum += int(max(gaps[v], 0))
		}
		if !holdSamples {
			r.needed = b.hopsToSamples(r.core, gaps)
		}
		r.hops = max(r.needed, baseHops+int(math.Round(hopsPerGap*float64(sum)/float64(len(r.core)))))
		reaches[j] = r
		return nil
	})
}

// hopsToSamples returns the overlap that gives a sample to each connected part of the
// core that any sample reaches.
func (b builder) hopsToSamples(core []graph.Node, gaps []int32) (hops int) {
	for part := range sparse.Components[int32](sparse.Submatrix(b.adjacency, core)) {
		nearest := int32(math.MaxInt32) // or none, which then holds for the whole part
		for _, k := range part {
			nearest = min(nearest, gaps[core[k]])
		}
		hops = max(hops, int(nearest))
	}
	return hops
}

func (b builder) spreadAll(ctx context.Context) error {
	b.subdomains = make([][]graph.Node, len(b.reaches))
	return b.spread(ctx, func(int) bool { return true })
}

// spread finds the chosen subdomains from their reaches.
func (b builder) spread(ctx context.Context, chosen func(j int) bool) error {
	return parallel.Run(ctx, len(b.reaches), func() func(int) error {
		seen, nodes := sparse.NewMarks[graph.Node](b.graph.Len()), []graph.Node(nil)
		return func(j int) error {
			if chosen(j) {
				nodes = b.reaches[j].spread(nodes[:0], b.adjacency, seen)
				b.subdomains[j] = slices.Clone(nodes)
				sparse.Sort(b.subdomains[j])
			}
			return nil
		}
	})
}

// spread searches breadth first from the core, and lists the subdomain in nodes. It lowers
// r.hops to those taken, and leaves seen empty, as it found it.
func (r *reach) spread(nodes []graph.Node, adjacency *sparse.Matrix, seen sparse.Marks[graph.Node]) []graph.Node {
	nodes = append(nodes, r.core...)
	seen.Mark(nodes...)
	head, taken := 0, 0
	for taken < r.hops && !r.capped && !r.closed {
		end := len(nodes)
		nodes = seen.Step(nodes, adjacency, nodes[head:])
		if room := max(r.limit, end); len(nodes) > room && taken >= r.needed {
			seen.Unmark(nodes[room:]...)
			nodes, r.capped = nodes[:room], true
		}
		if head = end; taken == 0 {
			r.seam = slices.Clone(nodes[end:])
		}
		if len(nodes) > end {
			taken++
		} else {
			r.closed = !r.capped
		}
	}
	r.hops = taken
	seen.Unmark(nodes...)
	return nodes
}

// Refine is one step of an automatic overlap, and a fit repeats it until nothing
// grows. It takes local fits as [Partition.Blend] does. At the nodes next to each
// cluster it compares that cluster's fit with the fits of the nodes' own clusters, and
// doubles the overlap where the difference, as a root mean square error of the whole
// cluster, passes the tolerance. It returns the new partition, and the subdomains that grew.
//
// A subdomain stops at 6 times the size of its cluster or of the average one, unless it
// has fewer than 4,000 nodes or than hold 100 samples on average; [Partition.Warnings]
// then tells if it still disagrees. A fixed overlap never grows.
func (p *Partition) Refine(ctx context.Context, locals [][]float64, tolerance float64) (next *Partition, grown []int, err error) {
	if err := p.checkLocals(locals); err != nil {
		return nil, nil, err
	}
	if !(tolerance >= 0) {
		return nil, nil, fmt.Errorf("the tolerance is %v; it must be 0 or more", tolerance)
	}
	if p.reaches == nil {
		return p, nil, nil
	}
	owned := p.byCluster(locals)
	b := builder{new(*p), p.graph.Adjacency().(*sparse.Matrix)}
	b.reaches, b.subdomains = slices.Clone(p.reaches), slices.Clone(p.subdomains)
	disagrees := make([]bool, p.Len())
	if err := parallel.Each(ctx, p.Len(), func(j int) error {
		disagrees[j] = p.disagreement(j, locals[j], owned) > tolerance
		return nil
	}); err != nil {
		return nil, nil, err
	}
	widens := func(j int) bool { return disagrees[j] && !p.reaches[j].closed && !p.reaches[j].capped }
	for j := range b.reaches {
		if widens(j) {
			b.reaches[j].hops *= 2
		}
	}
	if err := b.spread(ctx, widens); err != nil {
		return nil, nil, err
	}
	for j := range b.reaches {
		if b.reaches[j].stuck = disagrees[j] && b.reaches[j].capped; len(b.subdomains[j]) > len(p.subdomains[j]) {
			b.reaches[j].stuck, grown = false, append(grown, j)
		}
	}
	if grown != nil {
		if err := b.weigh(ctx); err != nil {
			return nil, nil, err
		}
	}
	return b.Partition, grown, nil
}

// disagreement returns the root mean square of local − owned over cluster j, if that is
// as on the seam for half the overlap's depth, and 0 beyond.
func (p *Partition) disagreement(j int, local, owned []float64) float64 {
	r, norm, count := p.reaches[j], 0.0, 0
	for _, v := range r.seam {
		k, _ := slices.BinarySearch(p.subdomains[j], v)
		if difference := local[k] - owned[v]; !math.IsNaN(difference) {
			norm, count = math.Hypot(norm, difference), count+1
		}
	}
	share := min(1, float64(count)*float64(r.hops)/2/float64(len(r.core)))
	return norm * math.Sqrt(share/float64(max(count, 1)))
}
