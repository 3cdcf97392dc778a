// Package cholesky factorises sparse symmetric positive definite matrices as
// P·A·Pᵀ = L·Lᵀ, by the supernodal multifrontal method.
//
// [Analyze] looks at the pattern alone and predicts the cost, before the factor
// is allocated. Its result serves every matrix with that pattern. Independent
// branches of the elimination tree are factorised in parallel, and the result
// is the same, bit for bit, for any number of threads.
package cholesky

import (
	"context"
	"iter"
	"slices"

	"github.com/gbflab/gbflab/internal/linalg/order"
	"github.com/gbflab/gbflab/internal/linalg/sparse"
)

// Symbolic is the structure of a factor.
type Symbolic struct {
	// Entries is the number of values that the factor stores.
	Entries int
	// Flops counts the operations of a factorisation.
	Flops float64

	order, position []int32 // column k of L is row order[k] of A; position is the inverse
	supernodes      []supernode
	tallest         int
}

// supernode is a run of columns of L with the same rows, stored as one panel.
type supernode struct {
	first, width, height int
	// below lists the height−width rows under the diagonal block, ascending.
	below  []int32
	offset int // of the panel among the factor's values
	// The tree is in postorder: the subtree is the supernodes from start to
	// this one.
	parent, start int32
}

func (s *supernode) flops() float64 {
	m, rest := float64(s.height), float64(s.height-s.width)
	return (m*m*m - rest*rest*rest) / 3
}

// Analyze orders a and finds the structure of its factor. It fails only if ctx
// ends.
func Analyze(ctx context.Context, a *sparse.Matrix) (*Symbolic, error) {
	byDegree, err := order.MinimumDegree(ctx, a)
	if err != nil {
		return nil, err
	}
	tree := eliminationTree(a, byDegree, invert(byDegree))
	renumbered := postorder(tree)
	sym := &Symbolic{order: make([]int32, len(tree))}
	parent := make([]int32, len(tree))
	for old, k := range renumbered {
		sym.order[k], parent[k] = byDegree[old], none
		if tree[old] != none {
			parent[k] = renumbered[tree[old]]
		}
	}
	sym.position = invert(sym.order)
	sym.supernodes = groupColumns(parent, columnCounts(a, sym.order, sym.position, parent))
	sym.linkSupernodes(parent)
	if err := sym.listRows(ctx, a); err != nil {
		return nil, err
	}
	return sym, nil
}

// Bytes estimates the peak memory of a factorisation: the factor, and the
// update matrices of the largest front and its children.
func (sym *Symbolic) Bytes() float64 {
	largest := 0.0
	for i := range sym.supernodes {
		rest := float64(len(sym.supernodes[i].below))
		largest = max(largest, rest*rest)
	}
	return 8 * (float64(sym.Entries) + 3*largest)
}

// groupColumns finds the runs of columns with the same rows, and merges a run
// with its last child where that stores few zeros (Ashcraft and Grimes, "The
// Influence of Relaxed Supernode Partitions on the Multifrontal Method").
func groupColumns(parent, count []int32) []supernode {
	var groups []supernode
	zerosOfLast := 0
	for j := 0; j < len(parent); {
		s := supernode{first: j, height: int(count[j])}
		for j++; j < len(parent) && int(parent[j-1]) == j && count[j-1] == count[j]+1; {
			j++
		}
		s.width = j - s.first
		if s.first > 0 && int(parent[s.first-1]) == s.first {
			child := &groups[len(groups)-1]
			width, height := child.width+s.width, child.width+s.height
			if zeros := zerosOfLast + child.width*(height-child.height); worthMerging(width, height, zeros) {
				child.width, child.height, zerosOfLast = width, height, zeros
				continue
			}
		}
		groups, zerosOfLast = append(groups, s), 0
	}
	return groups
}

// worthMerging lets narrow panels, whose time goes to bookkeeping, take a
// larger share of zeros than wide ones.
func worthMerging(width, height, zeros int) bool {
	share := float64(zeros) / float64(width*height-width*(width-1)/2)
	return width <= 8 && share < 0.6 || width <= 16 && share < 0.35 || width <= 48 && share < 0.12 || share < 0.04
}

// owners returns the supernode of each column.
func (sym *Symbolic) owners() []int32 {
	owner := make([]int32, len(sym.order))
	for i, s := range sym.supernodes {
		for j := range s.width {
			owner[s.first+j] = int32(i)
		}
	}
	return owner
}

func (sym *Symbolic) linkSupernodes(parent []int32) {
	owner := sym.owners()
	for i := range sym.supernodes {
		s := &sym.supernodes[i]
		s.parent, s.start, s.offset = none, int32(i), sym.Entries
		sym.Entries += s.width * s.height
		sym.Flops += s.flops()
		sym.tallest = max(sym.tallest, s.height)
	}
	for i := range sym.supernodes {
		s := &sym.supernodes[i]
		if column := parent[s.first+s.width-1]; column != none {
			s.parent = owner[column]
			p := &sym.supernodes[s.parent]
			p.start = min(p.start, s.start)
		}
	}
}

// children yields the children of a supernode, from last to first.
func (sym *Symbolic) children(i int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for child := i - 1; child >= sym.supernodes[i].start; child = sym.supernodes[child].start - 1 {
			if !yield(child) {
				return
			}
		}
	}
}

// listRows gives each supernode the rows of its own columns of A and those of
// its children.
func (sym *Symbolic) listRows(ctx context.Context, a *sparse.Matrix) error {
	total := 0
	for i := range sym.supernodes {
		total += sym.supernodes[i].height - sym.supernodes[i].width
	}
	rows := make([]int32, 0, total)
	listedBy := slices.Repeat([]int32{none}, len(sym.order))
	for i := range int32(len(sym.supernodes)) {
		if err := ctx.Err(); err != nil {
			return err
		}
		s := &sym.supernodes[i]
		start, end := len(rows), int32(s.first+s.width)
		add := func(row int32) {
			if row >= end && listedBy[row] != i {
				listedBy[row] = i
				rows = append(rows, row)
			}
		}
		for child := range sym.children(i) {
			for _, row := range sym.supernodes[child].below {
				add(row)
			}
		}
		for _, original := range sym.order[s.first:end] {
			for _, column := range a.Columns(int(original)) {
				add(sym.position[column])
			}
		}
		s.below = rows[start:]
		slices.Sort(s.below)
	}
	return nil
}
