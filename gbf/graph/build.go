package graph

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gbflab/gbflab/internal/linalg/sparse"
)

// EdgeError reports an edge that cannot be part of a graph. Edges are counted
// from 0 in the order given.
type EdgeError struct {
	// Index is the edge at fault.
	Index int
	// Earlier is the edge that it contradicts, or −1.
	Earlier int
	// Reason says what is wrong, with the nodes' ids.
	Reason string
}

func (e *EdgeError) Error() string {
	if e.Earlier >= 0 {
		return fmt.Sprintf("edges %d and %d: %s", e.Earlier, e.Index, e.Reason)
	}
	return fmt.Sprintf("edge %d: %s", e.Index, e.Reason)
}

// New returns the graph with n nodes and the given edges. An edge may be
// listed more than once, in either direction, and counts once; its weights
// must then agree. A bad edge gives an [*EdgeError].
func New(n int, edges []Edge) (*Graph, error) { return new(Graph).connect(n, edges) }

// connect gives g, which may already have ids, its nodes and edges.
func (g *Graph) connect(n int, edges []Edge) (*Graph, error) {
	if n < 0 || n > math.MaxInt32 {
		return nil, fmt.Errorf("a graph has from 0 to %d nodes, not %d", math.MaxInt32, n)
	}
	for k, e := range edges {
		if min(e.From, e.To) < 0 || int(max(e.From, e.To)) >= n {
			return nil, &EdgeError{k, -1, fmt.Sprintf("it joins the indices %d and %d in a graph of %d nodes", e.From, e.To, n)}
		}
		if !(e.Weight >= 0) || math.IsInf(e.Weight, 0) {
			return nil, &EdgeError{k, -1, fmt.Sprintf("the weight between %q and %q is %v; it must be finite and not negative",
				g.ID(e.From), g.ID(e.To), e.Weight)}
		}
	}
	listed := sparse.Collect(n, func(add func(i, j int32, w float64)) {
		for _, e := range edges {
			if e.From != e.To {
				add(int32(e.From), int32(e.To), e.Weight)
				add(int32(e.To), int32(e.From), e.Weight)
			}
		}
	}).Transposed()

	adjacency := sparse.WithCapacity(n, len(listed.Col))
	for v := range n {
		cols, weights := listed.Row(v)
		for k, u := range cols {
			repeated := k > 0 && u == cols[k-1]
			if repeated && weights[k] != weights[k-1] {
				return nil, g.conflict(edges, Node(v), Node(u))
			}
			if !repeated && weights[k] > 0 {
				adjacency.Append(u, weights[k])
			}
		}
		adjacency.EndRow()
	}
	g.adjacency = *adjacency
	return g, nil
}

// conflict finds the two listings of the edge v–u whose weights differ.
func (g *Graph) conflict(edges []Edge, v, u Node) error {
	joins := func(e Edge) bool { return e.From == v && e.To == u || e.From == u && e.To == v }
	first := slices.IndexFunc(edges, joins)
	second := slices.IndexFunc(edges, func(e Edge) bool { return joins(e) && e.Weight != edges[first].Weight })
	return &EdgeError{second, first, fmt.Sprintf("the edge between %q and %q has two weights, %v and %v",
		g.ID(v), g.ID(u), edges[first].Weight, edges[second].Weight)}
}

// Builder makes a graph from the user's ids. The zero value is ready for use.
type Builder struct {
	ids   []string
	index map[string]Node
	edges []Edge
}

// AddNode adds a node, unless it is already there.
func (b *Builder) AddNode(id string) { b.node(id) }

// AddEdge adds an edge, and its ends if they are new. Build reports a bad one.
func (b *Builder) AddEdge(from, to string, weight float64) {
	b.edges = append(b.edges, Edge{b.node(from), b.node(to), weight})
}

func (b *Builder) node(id string) Node {
	v, known := b.index[id]
	if !known {
		if b.index == nil {
			b.index = map[string]Node{}
		}
		id = strings.Clone(id) // an id is often a slice of a whole line
		v = Node(len(b.ids))
		b.index[id], b.ids = v, append(b.ids, id)
	}
	return v
}

// Build returns the graph, under the rules of [New]. Nodes are ordered by id,
// numerically where all ids are integers, so the order of the calls that added
// them does not matter.
func (b *Builder) Build() (*Graph, error) {
	g := &Graph{ids: make([]string, len(b.ids)), index: make(map[string]Node, len(b.ids))}
	final := make([]Node, len(b.ids))
	for v, added := range orderByID(b.ids) {
		id := b.ids[added]
		final[added], g.ids[v], g.index[id] = Node(v), id, Node(v)
	}
	edges := make([]Edge, len(b.edges))
	for k, e := range b.edges {
		edges[k] = Edge{final[e.From], final[e.To], e.Weight}
	}
	return g.connect(len(b.ids), edges)
}

func orderByID(ids []string) []int {
	// float64 keeps the order of integers of any size; ties are settled below.
	numbers, order := make([]float64, len(ids)), make([]int, len(ids))
	numeric := true
	for k, id := range ids {
		order[k] = k
		if numeric = numeric && isInteger(id); numeric {
			numbers[k], _ = strconv.ParseFloat(id, 64) // past the range it gives ±Inf, which still sorts
		}
	}
	slices.SortFunc(order, func(i, j int) int {
		switch {
		case !numeric:
			return strings.Compare(ids[i], ids[j])
		case numbers[i] != numbers[j]:
			return cmp.Compare(numbers[i], numbers[j])
		}
		return compareNearIntegers(ids[i], ids[j])
	})
	return order
}

func isInteger(id string) bool {
	digits := strings.TrimPrefix(id, "-")
	return digits != "" && strings.Trim(digits, "0123456789") == ""
}

// compareNearIntegers orders two integers that round to one float64, such as
// 19-digit ids, or 7 and 007.
func compareNearIntegers(a, b string) int {
	x, y := strings.TrimLeft(a, "-0"), strings.TrimLeft(b, "-0")
	byMagnitude := cmp.Or(cmp.Compare(len(x), len(y)), strings.Compare(x, y))
	if a[0] == '-' {
		byMagnitude = -byMagnitude
	}
	return cmp.Or(byMagnitude, strings.Compare(a, b))
}
