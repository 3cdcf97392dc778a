package datasets

import (
	"math"
	"math/rand/v2"

	"github.com/gbflab/gbflab/gbf/graph"
)

// ErdosRenyi returns n nodes spread over the unit disc, with each pair joined
// independently with probability p. It is the [BlockModel] with one block, and
// may not be connected.
func ErdosRenyi(n int, p float64, seed uint64) *graph.Graph {
	return BlockModel([]int{n}, p, 0, seed)
}

// BlockModel returns a stochastic block model. The nodes come in consecutive
// blocks of the given sizes, each drawn as a disc. A PCG generator joins each
// pair independently, with probability inside if they share a block and between
// if not. A probability above 1 counts as 1; one below 0, or NaN, as 0.
//
// The time is linear in the nodes and edges. The graph may not be connected.
func BlockModel(sizes []int, inside, between float64, seed uint64) *graph.Graph {
	rng := rand.New(rand.NewPCG(seed, 0))
	var edges []graph.Edge
	joinAtRandom := func(v, from, to int, p float64) {
		for u := from + failures(rng, p, to-from); u < to; u += 1 + failures(rng, p, to-u) {
			edges = append(edges, edge(u, v))
		}
	}
	first := 0
	for _, size := range sizes {
		end := first + max(size, 0)
		for v := first; v < end; v++ {
			joinAtRandom(v, 0, first, between)
			joinAtRandom(v, first, v, inside)
		}
		first = end
	}
	return placed(disks(sizes), edges)
}

// failures draws how many trials fail before one succeeds with probability p, up
// to a limit. Skipping them all at once is the method of Batagelj and Brandes,
// "Efficient Generation of Large Random Networks".
func failures(rng *rand.Rand, p float64, limit int) int {
	switch {
	case p >= 1:
		return 0
	case p > 0:
		return int(min(rng.ExpFloat64()/-math.Log1p(-p), float64(limit)))
	}
	return limit
}

// BarabasiAlbert returns a graph grown by preferential attachment. The first m+1
// nodes are all joined. Each later node is joined to m distinct earlier ones,
// drawn by a PCG generator in proportion to their degrees. So m ≥ n−1 gives the
// complete graph, and m ≤ 0 no edges. The nodes fill the unit disc from the
// centre outwards, which puts the hubs in the middle.
func BarabasiAlbert(n, m int, seed uint64) *graph.Graph {
	rng := rand.New(rand.NewPCG(seed, 0))
	var edges []graph.Edge
	lastJoinedBy := make([]int, max(n, 0))
	for v := range n {
		if v <= m {
			for u := range v {
				edges = append(edges, edge(u, v))
			}
			continue
		}
		// A random end of a random edge is a node drawn by its degree.
		for earlier := len(edges); len(edges)-earlier < m; {
			drawn := edges[rng.IntN(earlier)]
			u := [2]graph.Node{drawn.From, drawn.To}[rng.IntN(2)]
			if lastJoinedBy[u] != v {
				lastJoinedBy[u] = v
				edges = append(edges, edge(int(u), v))
			}
		}
	}
	return placed(disk(n), edges)
}
