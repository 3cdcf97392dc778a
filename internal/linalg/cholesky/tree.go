package cholesky

import (
	"slices"

	"github.com/gbflab/gbflab/internal/linalg/sparse"
)

const none = -1

func invert(order []int32) []int32 {
	position := make([]int32, len(order))
	for k, i := range order {
		position[i] = int32(k)
	}
	return position
}

// eliminationTree returns the parent of each column of the reordered matrix:
// the first row below the diagonal in which the factor has an entry (Liu, "The
// Role of Elimination Trees in Sparse Factorization").
func eliminationTree(a *sparse.Matrix, order, position []int32) []int32 {
	parent := slices.Repeat([]int32{none}, len(order))
	shortcut := slices.Clone(parent)
	for k := range int32(len(order)) {
		for _, column := range a.Columns(int(order[k])) {
			for i := position[column]; i < k; {
				next := shortcut[i]
				shortcut[i] = k
				if next == none {
					parent[i] = k
					break
				}
				i = next
			}
		}
	}
	return parent
}

// postorder renumbers a tree, whose parents follow their children, so that
// each subtree is contiguous. The largest child comes last, next to its parent,
// where the two can share a supernode.
func postorder(parent []int32) (renumbered []int32) {
	n := len(parent)
	size, largest := make([]int32, n), slices.Repeat([]int32{none}, n)
	for i, p := range parent {
		size[i]++
		if p != none {
			size[p] += size[i]
			if largest[p] == none || size[i] >= size[largest[p]] {
				largest[p] = int32(i)
			}
		}
	}
	// free[p] is the highest number that p's other children have not yet taken.
	renumbered, free, freeForRoots := make([]int32, n), make([]int32, n), int32(n-1)
	for i := n - 1; i >= 0; i-- {
		switch p := parent[i]; {
		case p == none:
			renumbered[i] = freeForRoots
			freeForRoots -= size[i]
		case largest[p] == int32(i):
			renumbered[i] = renumbered[p] - 1
		default:
			renumbered[i] = free[p]
			free[p] -= size[i]
		}
		if largest[i] != none {
			free[i] = renumbered[i] - 1 - size[largest[i]]
		}
	}
	return renumbered
}

// columnCounts returns the number of entries in each column of the factor,
// without forming it, for a postordered tree (Gilbert, Ng and Peyton, "An
// Efficient Algorithm to Compute Row and Column Counts for Sparse Cholesky
// Factorization").
//
// Row i of the factor is a subtree rooted at i. Put +1 on each of its leaves,
// and −1 on the common ancestor of each two consecutive leaves and on i's
// parent: then the sum over the descendants of j is 1 if j is in the row, else 0.
func columnCounts(a *sparse.Matrix, order, position, parent []int32) []int32 {
	n := len(order)
	count, set, firstDescendant := make([]int32, n), make([]int32, n), make([]int32, n)
	for j := range int32(n) {
		set[j], firstDescendant[j] = j, j
	}
	lastLeaf := slices.Repeat([]int32{none}, n)
	for j := range int32(n) {
		if firstDescendant[j] == j {
			count[j]++ // row j is the diagonal alone
		}
		for _, column := range a.Columns(int(order[j])) {
			i := position[column]
			if i <= j || lastLeaf[i] >= firstDescendant[j] {
				continue
			}
			count[j]++
			if lastLeaf[i] != none {
				count[sparse.Find(set, lastLeaf[i])]--
			}
			lastLeaf[i] = j
		}
		if p := parent[j]; p != none {
			count[p] += count[j] - 1
			set[j] = p
			firstDescendant[p] = min(firstDescendant[p], firstDescendant[j])
		}
	}
	return count
}
