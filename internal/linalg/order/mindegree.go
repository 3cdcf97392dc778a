// Package order finds fill-reducing orderings for sparse Cholesky
// factorisation.
package order

import (
	"context"
	"math"

	"github.com/gbflab/gbflab/internal/linalg/sparse"
)

// MinimumDegree returns an elimination order for a: order[k] is the row to
// eliminate k-th. It follows Amestoy, Davis and Duff, "An Approximate Minimum
// Degree Ordering Algorithm", and fails only if ctx ends.
//
// The graph of what is left to eliminate is kept as a quotient graph. A pivot
// becomes an element: the clique of its neighbours, stored as one list.
// Variables with the same neighbours merge, and are eliminated together.
func MinimumDegree(ctx context.Context, a *sparse.Matrix) ([]int32, error) {
	q, hubs := newQuotient(a)
	for step := 0; q.remaining > 0; step++ {
		if step%256 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		q.eliminate(q.queue.popMin())
	}
	return append(q.order, hubs...), nil
}

const none = -1

// vertex is a variable until it is eliminated, and an element after.
type vertex struct {
	// mark is 0 for an absorbed element. While a pivot is processed, mark−stamp
	// is the weight of an element's variables outside the pivot's clique.
	mark int64
	// The vertex's list is lists[start:start+size]. A variable's starts with its
	// elements, and goes on with its variables.
	start          int
	size, elements int32
	// weight counts the rows merged into a variable. It is negated while the
	// variable is in the pivot's clique, and 0 once it is gone.
	weight int32
	// degree bounds a variable's external degree; for an element it is the
	// weight of its variables.
	degree int32
}

type quotient struct {
	vertices  []vertex
	lists     []int32
	queue     buckets
	remaining int32 // rows not yet in order
	order     []int32
	stamp     int64
	// ring links the rows of a merged variable in a cycle.
	ring []int32
	// candidates groups the clique's variables by a hash of their lists.
	candidates hashChains
}

// newQuotient leaves out the hubs, to be ordered last: they would be scanned at
// almost every step, and would come last anyway.
func newQuotient(a *sparse.Matrix) (q *quotient, hubs []int32) {
	n := a.Len()
	q = &quotient{
		vertices: make([]vertex, n),
		lists:    make([]int32, 0, len(a.Col)+len(a.Col)/2),
		queue:    newBuckets(n),
		order:    make([]int32, 0, n),
		ring:     make([]int32, n),
		stamp:    2,
	}
	hubDegree := int(10 * math.Sqrt(float64(n)))
	for i := range int32(n) {
		q.ring[i] = i
		row := a.Columns(int(i))
		if len(row) > hubDegree {
			hubs = append(hubs, i)
			continue
		}
		start := len(q.lists)
		for _, j := range row {
			if j != i {
				q.lists = append(q.lists, j)
			}
		}
		size := int32(len(q.lists) - start)
		q.vertices[i] = vertex{mark: 1, start: start, size: size, weight: 1, degree: size}
		q.queue.insert(i, size)
		q.remaining++
	}
	return q, hubs
}

func (q *quotient) list(v *vertex) []int32 { return q.lists[v.start : v.start+int(v.size)] }

func (q *quotient) eliminate(pivot int32) {
	q.emit(pivot)
	clique := q.formElement(pivot)
	q.measureOverlaps(clique)
	q.candidates.reset(len(clique))
	for position, i := range clique {
		if hash, alive := q.prune(i, pivot); alive {
			q.candidates.add(position, hash)
		}
	}
	q.stamp += int64(len(q.vertices)) + 1 // past every mark just set
	q.mergeTwins(clique)
	q.requeue(pivot, clique)
}

// emit puts a variable's rows in the order.
func (q *quotient) emit(i int32) {
	for row := q.ring[i]; ; row = q.ring[row] {
		q.order = append(q.order, row)
		q.remaining--
		if row == i {
			break
		}
	}
	q.vertices[i].weight = 0
}

// formElement gathers the pivot's neighbours, and absorbs its elements.
func (q *quotient) formElement(pivot int32) (clique []int32) {
	p := &q.vertices[pivot]
	start, own := len(q.lists), q.list(p)
	for _, e := range own[:p.elements] {
		element := &q.vertices[e]
		q.gather(q.list(element))
		element.mark = 0
	}
	q.gather(own[p.elements:])
	p.start = start
	return q.lists[start:]
}

func (q *quotient) gather(variables []int32) {
	for _, i := range variables {
		if v := &q.vertices[i]; v.weight > 0 {
			v.weight = -v.weight
			q.queue.remove(i, v.degree)
			q.lists = append(q.lists, i)
		}
	}
}

// measureOverlaps finds |Lₑ \ Lₚ| for each element e that meets the clique Lₚ.
func (q *quotient) measureOverlaps(clique []int32) {
	vertices, stamp := q.vertices, q.stamp
	for _, i := range clique {
		v := &vertices[i]
		for _, e := range q.list(v)[:v.elements] {
			element := &vertices[e]
			if element.mark == 0 {
				continue
			}
			if element.mark < stamp {
				element.mark = stamp + int64(element.degree)
			}
			element.mark += int64(v.weight)
		}
	}
}

// prune drops from a variable's list what the new element covers, adds that
// element, and bounds the degree outside it. A variable with no neighbour
// outside is eliminated at once.
func (q *quotient) prune(i, pivot int32) (hash uint32, alive bool) {
	vertices := q.vertices
	v := &vertices[i]
	list, kept, outside := q.list(v), 0, int64(0)
	for _, e := range list[:v.elements] {
		element := &vertices[e]
		if beyond := element.mark - q.stamp; beyond > 0 {
			outside += beyond
			hash += uint32(e)
			list[kept] = e
			kept++
		} else {
			element.mark = 0
		}
	}
	elements := kept
	for _, j := range list[v.elements:] {
		if weight := vertices[j].weight; weight > 0 {
			outside += int64(weight)
			hash += uint32(j)
			list[kept] = j
			kept++
		}
	}
	if kept == 0 {
		q.emit(i)
		return 0, false
	}
	// There is room: the list lost the pivot, or an element that it absorbed.
	list[kept], list[elements] = list[elements], pivot
	v.size, v.elements = int32(kept+1), int32(elements+1)
	v.degree = int32(min(int64(v.degree), outside))
	return hash, true
}

// mergeTwins merges the clique's variables whose lists are equal.
func (q *quotient) mergeTwins(clique []int32) {
	for position, i := range clique {
		v, marked := &q.vertices[i], false
		if v.weight == 0 {
			continue
		}
		for other := range q.candidates.earlierWithHashOf(position) {
			j := clique[other]
			u := &q.vertices[j]
			if u.weight == 0 || u.size != v.size || u.elements != v.elements {
				continue
			}
			if !marked {
				q.markAll(q.list(v))
				marked = true
			}
			if q.allMarked(q.list(u)) {
				v.weight, u.weight = v.weight+u.weight, 0
				q.ring[i], q.ring[j] = q.ring[j], q.ring[i]
			}
		}
	}
	q.stamp++
}

func (q *quotient) markAll(list []int32) {
	q.stamp++
	for _, x := range list {
		q.vertices[x].mark = q.stamp
	}
}

func (q *quotient) allMarked(list []int32) bool {
	for _, x := range list {
		if q.vertices[x].mark != q.stamp {
			return false
		}
	}
	return true
}

// requeue closes the new element, and gives its variables their degrees.
func (q *quotient) requeue(pivot int32, clique []int32) {
	kept, total := clique[:0], int32(0)
	for _, i := range clique {
		if v := &q.vertices[i]; v.weight != 0 {
			v.weight = -v.weight
			total += v.weight
			kept = append(kept, i)
		}
	}
	for _, i := range kept {
		v := &q.vertices[i]
		v.degree = min(v.degree, q.remaining-total) + total - v.weight
		q.queue.insert(i, v.degree)
	}
	p := &q.vertices[pivot]
	p.size, p.elements, p.degree = int32(len(kept)), 0, total
	q.lists = q.lists[:p.start+len(kept)]
}
