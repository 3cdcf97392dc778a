package order

import (
	"iter"
	"math/bits"
	"slices"
)

// buckets is a priority queue for small integer keys: a doubly linked list for
// each degree.
type buckets struct {
	head   []int32
	links  []struct{ prev, next int32 }
	lowest int32 // no list below it has a member
}

func newBuckets(n int) buckets {
	return buckets{head: slices.Repeat([]int32{none}, n+1), links: make([]struct{ prev, next int32 }, n)}
}

func (b *buckets) insert(i, degree int32) {
	next := b.head[degree]
	if next != none {
		b.links[next].prev = i
	}
	b.links[i].prev, b.links[i].next = none, next
	b.head[degree], b.lowest = i, min(b.lowest, degree)
}

func (b *buckets) remove(i, degree int32) {
	link := b.links[i]
	if link.next != none {
		b.links[link.next].prev = link.prev
	}
	if link.prev != none {
		b.links[link.prev].next = link.next
	} else {
		b.head[degree] = link.next
	}
}

func (b *buckets) popMin() int32 {
	for b.head[b.lowest] == none {
		b.lowest++
	}
	i := b.head[b.lowest]
	b.remove(i, b.lowest)
	return i
}

// hashChains groups the positions 0 to n−1 by hash. It is sized for one clique,
// so that it stays in the cache.
type hashChains struct {
	head    []int32 // 1-based; 0 is an empty chain
	entries []hashEntry
}

type hashEntry struct {
	hash uint32
	next int32 // 1-based
}

func (h *hashChains) reset(n int) {
	size := 2 << bits.Len(uint(n))
	h.head = slices.Grow(h.head[:0], size)[:size]
	h.entries = slices.Grow(h.entries[:0], n)[:n]
	clear(h.head)
}

func (h *hashChains) add(position int, hash uint32) {
	head := &h.head[int(hash)&(len(h.head)-1)]
	h.entries[position] = hashEntry{hash, *head}
	*head = int32(position + 1)
}

func (h *hashChains) earlierWithHashOf(position int) iter.Seq[int] {
	return func(yield func(int) bool) {
		own := h.entries[position]
		for at := own.next; at != 0; at = h.entries[at-1].next {
			if h.entries[at-1].hash == own.hash && !yield(int(at-1)) {
				return
			}
		}
	}
}
