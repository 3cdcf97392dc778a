// Package order finds fill-reducing orderings for sparse Cholesky
// factorisation, as trees of fronts.
package order

import (
	"context"
	"math"
	"slices"

	"github.com/gbflab/gbflab/internal/linalg/sparse"
)

// None is the parent of a root.
const None = -1

// Node is the place of a row in a [Tree].
type Node struct {
	// Parent is, for a pivot, the pivot of the front that takes its update. For
	// any other row it is a row of the same front, nearer to the pivot.
	Parent int32
	// Width counts the rows of a pivot's front, and is 0 for any other row.
	Width int32
	// Below counts the later rows in the columns of a pivot's front, hubs aside.
	Below int32
}

// Tree groups the rows of a matrix in fronts, each named by one row, its pivot.
// Every order that puts children before their parents has the same fill.
//
// Unless there are hubs, a front's rows in the factor are those of its children
// and of its pivot's row of the matrix.
type Tree struct {
	Nodes  []Node  // for each row
	Pivots []int32 // children before parents
	// Hubs are the rows so long that they would be scanned at almost every step.
	// They are left out of the search, and form the root.
	Hubs []int32

	quotient quotient
}

// Build orders a, in the memory of the tree's last use. It fails only if ctx ends.
func (t *Tree) Build(ctx context.Context, a *sparse.Matrix) error {
	t.Nodes, t.Pivots, t.Hubs = resize(t.Nodes, a.Len()), t.Pivots[:0], t.Hubs[:0]
	for i, longest := 0, hubDegree(a); i < a.Len(); i++ {
		if len(a.Columns(i)) > longest {
			t.Hubs = append(t.Hubs, int32(i))
		}
	}
	q := &t.quotient
	q.load(a, 0, a.Len())
	if err := q.run(ctx, 0, math.MaxInt32); err != nil {
		return err
	}
	t.Pivots = t.record(q, func(i int32) int32 { return i }, t.Pivots)
	t.rootAtHubs()
	return nil
}

func hubDegree(a *sparse.Matrix) int { return int(10 * math.Sqrt(float64(a.Len()))) }

// load sets the quotient to the rows [first, end) of a, numbered from 0.
func (q *quotient) load(a *sparse.Matrix, first, end int) {
	n, longest, entries := end-first, hubDegree(a), 0
	if n > 0 {
		entries = a.Ptr[end] - a.Ptr[first]
	}
	q.vertices, q.lists = resize(q.vertices, n), slices.Grow(q.lists[:0], entries+entries/8+touchBatch)
	whole := n == a.Len()
	if whole {
		q.lists = append(q.lists, a.Col...)
	}
	for i := range q.vertices {
		row := a.Columns(first + i)
		v := &q.vertices[i]
		// The diagonal may stay in a list: a variable is inside every clique that prunes it.
		*v = vertex{start: a.Ptr[first+i], size: int32(len(row)), weight: 1, degree: int32(max(len(row)-1, 0)), parent: None}
		if len(row) > longest {
			v.weight = 0
		}
		if whole {
			continue
		}
		v.start = len(q.lists)
		for _, j := range row {
			if local := int(j) - first; uint(local) < uint(n) {
				q.lists = append(q.lists, int32(local))
			} else {
				v.size, v.stage = v.size-1, pinned
			}
		}
	}
	q.prepare()
}

// record writes what has become of the quotient's vertices to the nodes of
// their rows, and appends its pivots to the given ones.
func (t *Tree) record(q *quotient, rowOf func(vertex int32) int32, pivots []int32) []int32 {
	for i := range q.vertices {
		v := &q.vertices[i]
		node := Node{None, v.weight, v.degree}
		if v.parent != None {
			node.Parent = rowOf(v.parent)
		}
		t.Nodes[rowOf(int32(i))] = node
	}
	for _, pivot := range q.pivots {
		pivots = append(pivots, rowOf(pivot))
	}
	return pivots
}

func (t *Tree) rootAtHubs() {
	if len(t.Hubs) == 0 {
		return
	}
	root := t.Hubs[0]
	for i := range t.Nodes {
		if t.Nodes[i].Parent == None {
			t.Nodes[i].Parent = root
		}
	}
	t.Nodes[root] = Node{Parent: None, Width: int32(len(t.Hubs))}
	t.Pivots = append(t.Pivots, root)
}
