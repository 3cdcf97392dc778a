package cholesky

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/gbflab/gbflab/internal/linalg/dense"
	"github.com/gbflab/gbflab/internal/linalg/sparse"
	"github.com/gbflab/gbflab/internal/parallel"
)

// Factor is a Cholesky factor. It is safe for concurrent solves.
type Factor struct {
	*Symbolic
	values []float64
}

func (f *Factor) panel(s *supernode) dense.Matrix {
	return dense.View(s.height, s.width, f.values[s.offset:])
}

// Factorize computes the factor of a, which must have the analysed pattern.
// It fails with dense.ErrNotPositiveDefinite, or because ctx ended.
func (sym *Symbolic) Factorize(ctx context.Context, a *sparse.Matrix) (*Factor, error) {
	f := &Factor{sym, newValues(sym.Entries)}
	updates := make([][]float64, len(sym.supernodes))
	branches, waiting := sym.schedule()
	err := parallel.Run(ctx, len(branches), func() func(int) error {
		w := &worker{Factor: f, a: a, updates: updates, slot: make([]int32, a.Len()), slots: make([]int32, sym.tallest)}
		return func(task int) error { return w.climb(ctx, branches[task], waiting) }
	})
	if err != nil {
		f.Release()
		return nil, err
	}
	return f, nil
}

// branch is a run of whole subtrees with one parent, factorised as one task.
type branch struct {
	first, last int32
	work        float64
}

// schedule cuts the tree into branches, largest first. For each supernode above
// them, waiting counts the branches and supernodes just below it.
func (sym *Symbolic) schedule() (branches []branch, waiting []atomic.Int32) {
	const (
		tasks     = 256
		leastWork = 1 << 21
		perEntry  = 40 // assembling an entry of a front, in flops
	)
	work, total := make([]float64, len(sym.supernodes)), 0.0
	for i := range sym.supernodes {
		s := &sym.supernodes[i]
		own := s.flops() + perEntry*float64(s.height)*float64(s.height)/2
		work[i] += own
		total += own
		if s.parent != none {
			work[s.parent] += work[i]
		}
	}
	limit := max(total/tasks, leastWork)
	above := func(i int32) bool { return i == none || work[i] > limit && sym.supernodes[i].start < i }

	waiting = make([]atomic.Int32, len(sym.supernodes))
	for i := range int32(len(sym.supernodes)) {
		s := &sym.supernodes[i]
		if !above(s.parent) {
			continue
		}
		if !above(i) {
			if n := len(branches); n > 0 {
				last := &branches[n-1]
				if last.last == s.start-1 && sym.supernodes[last.last].parent == s.parent && last.work+work[i] <= limit {
					last.last, last.work = i, last.work+work[i]
					continue
				}
			}
			branches = append(branches, branch{s.start, i, work[i]})
		}
		if s.parent != none {
			waiting[s.parent].Add(1)
		}
	}
	slices.SortStableFunc(branches, func(a, b branch) int { return cmp.Compare(b.work, a.work) })
	return branches, waiting
}

type worker struct {
	*Factor
	a *sparse.Matrix
	// updates holds each supernode's Schur complement until its parent takes it.
	updates [][]float64
	slot    []int32 // where each row of L lies in the current front
	slots   []int32 // the same for the rows of one child
	spare   [largestSpare + 1][][]float64
}

// climb factorises a branch, and then each ancestor of which it was the last
// part to finish. No thread ever waits for another.
func (w *worker) climb(ctx context.Context, b branch, waiting []atomic.Int32) error {
	for i := b.first; i <= b.last; i++ {
		if err := w.front(ctx, i); err != nil {
			return err
		}
	}
	for i := w.supernodes[b.last].parent; i != none && waiting[i].Add(-1) == 0; i = w.supernodes[i].parent {
		if err := w.front(ctx, i); err != nil {
			return err
		}
	}
	return nil
}

// front assembles and factorises one frontal matrix. Its left part is the
// supernode's panel of L, and the rest becomes the update for its parent.
func (w *worker) front(ctx context.Context, i int32) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	s := &w.supernodes[i]
	s.number(w.slot)
	panel, update := w.panel(s), w.borrow(len(s.below))
	clear(panel.Data) // a page that is first read and then written faults twice
	for j := range s.width {
		column := panel.Col(j)
		cols, vals := w.a.Row(int(w.order[s.first+j]))
		for k, original := range cols {
			if row := w.position[original]; int(row) >= s.first+j {
				column[w.slot[row]] = vals[k]
			}
		}
	}
	for child := range w.children(i) {
		w.extendAdd(panel, update, child)
	}
	if err := dense.Factorize(ctx, panel); err != nil {
		return err
	}
	lower := panel.Block(s.width, s.height, 0, s.width)
	w.updates[i] = update.Data
	return dense.SubMulTLower(ctx, update, lower, lower)
}

// number records where each of the supernode's rows lies in its front.
func (s *supernode) number(slot []int32) {
	for j := range s.width {
		slot[s.first+j] = int32(j)
	}
	for k, row := range s.below {
		slot[row] = int32(s.width + k)
	}
}

// extendAdd adds a child's update to the front, and releases it.
func (w *worker) extendAdd(panel, update dense.Matrix, child int32) {
	rows := w.supernodes[child].below
	from, slots := dense.View(len(rows), len(rows), w.updates[child]), w.slots[:len(rows)]
	for k, row := range rows {
		slots[k] = w.slot[row]
	}
	j := 0
	for ; j < len(slots) && int(slots[j]) < panel.Cols; j++ {
		scatterAdd(panel.Col(int(slots[j])), slots[j:], from.Col(j)[j:])
	}
	for k := j; k < len(slots); k++ {
		slots[k] -= int32(panel.Cols)
	}
	for ; j < len(slots); j++ {
		scatterAdd(update.Col(int(slots[j])), slots[j:], from.Col(j)[j:])
	}
	w.updates[child] = nil
	w.release(from.Data)
}

func scatterAdd(to []float64, slots []int32, values []float64) {
	values = values[:len(slots)]
	for k, slot := range slots {
		to[slot] += values[k]
	}
}

// Updates of up to 2^largestSpare values are reused, by size. Larger ones are
// few, and go back to the garbage collector.
const largestSpare = 20

// borrow returns an n×n matrix of zeros.
func (w *worker) borrow(n int) dense.Matrix {
	class := bits.Len(uint(max(n*n-1, 0)))
	if class > largestSpare {
		return dense.New(n, n)
	}
	spare := w.spare[class]
	if len(spare) == 0 {
		return dense.View(n, n, make([]float64, 1<<class))
	}
	m := dense.View(n, n, spare[len(spare)-1])
	w.spare[class] = spare[:len(spare)-1]
	clear(m.Data)
	return m
}

func (w *worker) release(data []float64) {
	if class := bits.Len(uint(cap(data) - 1)); class <= largestSpare {
		w.spare[class] = append(w.spare[class], data)
	}
}
