// Package points turns points into neighbour graphs, and keeps them up to date
// as points arrive.
package points

import (
	"math"
	"slices"
	"sync"
)

const (
	leafSize = 12
	// Subtrees above this size are built on a goroutine of their own.
	parallelSize = 1 << 15
)

// norm is a Minkowski distance, kept as its p-th power, which orders alike and
// needs no root.
type norm float64

func (p norm) power(d float64) float64 {
	switch {
	case p == 2:
		return d * d
	case p == 1 || math.IsInf(float64(p), 1):
		return math.Abs(d)
	}
	return math.Pow(math.Abs(d), float64(p))
}

func (p norm) root(key float64) float64 {
	switch {
	case p == 2:
		return math.Sqrt(key)
	case p == 1 || math.IsInf(float64(p), 1):
		return key
	}
	return math.Pow(key, 1/float64(p))
}

// key returns the p-th power of the distance. It is symmetric bit for bit.
func (p norm) key(a, b []float64) (sum float64) {
	b = b[:len(a)]
	switch {
	case p == 2:
		for i, x := range a {
			sum += (x - b[i]) * (x - b[i])
		}
	case math.IsInf(float64(p), 1):
		for i, x := range a {
			sum = max(sum, math.Abs(x-b[i]))
		}
	default:
		for i, x := range a {
			sum += p.power(x - b[i])
		}
	}
	return sum
}

// tree is a balanced k-d tree. Its points lie in the order of its leaves, so that
// a search reads memory in runs; gonum's pointer tree takes ten times as long.
type tree struct {
	dim    int
	coords []float64
	ids    []int32
	// Node i, over the points [lo, hi), splits them in the middle. Its children are
	// 2i+1 and 2i+2.
	cuts []cut
}

type cut struct {
	at   float64
	axis int
}

// newTree takes over coords and ids, and reorders them.
func newTree(dim int, coords []float64, ids []int32) *tree {
	t, nodes := &tree{dim: dim, coords: coords, ids: ids}, 1
	for size := len(ids); size > leafSize; size -= size / 2 {
		nodes *= 2
	}
	t.cuts = make([]cut, nodes)
	t.split(0, 0, len(ids))
	return t
}

func (t *tree) point(i int) []float64 { return t.coords[i*t.dim : (i+1)*t.dim] }

func (t *tree) split(node, lo, hi int) {
	if hi-lo <= leafSize {
		return
	}
	axis, mid := t.widestAxis(lo, hi), (lo+hi)/2
	t.partition(axis, lo, hi-1, mid)
	t.cuts[node] = cut{t.point(mid)[axis], axis}
	if hi-lo < parallelSize {
		t.split(2*node+1, lo, mid)
		t.split(2*node+2, mid, hi)
		return
	}
	var left sync.WaitGroup
	left.Go(func() { t.split(2*node+1, lo, mid) })
	t.split(2*node+2, mid, hi)
	left.Wait()
}

// widestAxis judges by at most 32 of the points.
func (t *tree) widestAxis(lo, hi int) (widest int) {
	best := -1.0
	for axis := range t.dim {
		least, most := math.Inf(1), math.Inf(-1)
		for i := lo; i < hi; i += 1 + (hi-lo)/32 {
			x := t.coords[i*t.dim+axis]
			least, most = min(least, x), max(most, x)
		}
		if most-least > best {
			widest, best = axis, most-least
		}
	}
	return widest
}

// partition is Hoare's selection of rank k among the points lo to hi, inclusive.
func (t *tree) partition(axis, lo, hi, k int) {
	along, dim := t.coords[axis:], t.dim
	for lo < hi {
		pivot, i, j := along[k*dim], lo, hi
		for i <= j {
			for along[i*dim] < pivot {
				i++
			}
			for along[j*dim] > pivot {
				j--
			}
			if i <= j {
				a, b := t.point(i), t.point(j)
				for d := range a {
					a[d], b[d] = b[d], a[d]
				}
				t.ids[i], t.ids[j] = t.ids[j], t.ids[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			lo = i
		}
		if k < i {
			hi = j
		}
	}
}

// hit is a point that a search found.
type hit struct {
	key float64
	id  int32
}

// slack makes distances that differ only by round-off tie.
const slack = 1 + 1e-11

// query finds the count nearest points and all that tie with the last, or if count
// is 0 all within a fixed reach.
type query struct {
	norm  norm
	count int
	// reach is the key of the count-th nearest point, or +Inf while there are fewer.
	reach float64
	hits  []hit // in ascending order, unless count is 0

	from []float64
	skip int32
}

// run searches from a point, leaving out the id skip. With byPosition, ids are
// positions in the only tree.
func (q *query) run(trees []*tree, from []float64, skip int32, byPosition bool) {
	if q.hits, q.from, q.skip = q.hits[:0], from, skip; q.count > 0 {
		q.reach = math.Inf(1)
	}
	for _, t := range trees {
		q.descend(t, 0, 0, len(t.ids), byPosition)
	}
	q.hits = slices.DeleteFunc(q.hits, func(h hit) bool { return h.key > q.reach*slack })
}

func (q *query) descend(t *tree, node, lo, hi int, byPosition bool) {
	for hi-lo > leafSize {
		c, mid := t.cuts[node], (lo+hi)/2
		gap := q.from[c.axis] - c.at
		if gap < 0 {
			q.descend(t, 2*node+1, lo, mid, byPosition)
			node, lo = 2*node+2, mid
		} else {
			q.descend(t, 2*node+2, mid, hi, byPosition)
			node, hi = 2*node+1, mid
		}
		if q.norm.power(gap) > q.reach*slack {
			return
		}
	}
	for i := lo; i < hi; i++ {
		if key := q.norm.key(q.from, t.point(i)); key <= q.reach*slack {
			id := int32(i)
			if !byPosition {
				id = t.ids[i]
			}
			if id != q.skip {
				q.add(hit{key, id})
			}
		}
	}
}

func (q *query) add(h hit) {
	hits := append(q.hits, h)
	if q.count > 0 {
		i := len(hits) - 1
		for ; i > 0 && hits[i-1].key > h.key; i-- {
			hits[i] = hits[i-1]
		}
		if hits[i] = h; len(hits) >= q.count {
			for q.reach = hits[q.count-1].key; hits[len(hits)-1].key > q.reach*slack; {
				hits = hits[:len(hits)-1]
			}
		}
	}
	q.hits = hits
}
