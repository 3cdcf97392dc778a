package cholesky

import (
	"runtime"
	"sync/atomic"
)

// branch is a run of whole subtrees with one parent: a task for one thread.
type branch struct {
	first, last int32
	work        float64
}

// Below parallelFlops, other threads would save a few milliseconds at best, and
// are likely to be busy with matrices of their own.
const parallelFlops = 1 << 27

// schedule cuts the tree into the branches of a factorisation. They have no
// effect on its result.
func (sym *Symbolic) schedule() []branch {
	const (
		tasksPerThread = 8
		perEntry       = 40 // assembling an entry of a front, in flops
	)
	if sym.Flops < parallelFlops && len(sym.supernodes) > 0 {
		return []branch{{last: int32(len(sym.supernodes) - 1)}}
	}
	return sym.cut(tasksPerThread*runtime.GOMAXPROCS(0), func(s *supernode) float64 {
		return s.flops() + perEntry*float64(s.height)*float64(s.height)/2
	})
}

// cut returns, in order, the largest branches that have at most one part of the
// work, or are leaves. The supernodes in none of them are the trunk.
func (sym *Symbolic) cut(parts int, ownWork func(*supernode) float64) (branches []branch) {
	work, total := make([]float64, len(sym.supernodes)), 0.0
	for i := range sym.supernodes {
		s := &sym.supernodes[i]
		own := ownWork(s)
		work[i] += own
		total += own
		if s.parent != none {
			work[s.parent] += work[i]
		}
	}
	limit := total / float64(parts)
	inTrunk := func(i int32) bool { return i == none || work[i] > limit && sym.supernodes[i].start < i }
	for i := range int32(len(sym.supernodes)) {
		s := &sym.supernodes[i]
		if inTrunk(i) || !inTrunk(s.parent) {
			continue
		}
		if n := len(branches); n > 0 {
			last := &branches[n-1]
			if last.last == s.start-1 && sym.supernodes[last.last].parent == s.parent && last.work+work[i] <= limit {
				last.last, last.work = i, last.work+work[i]
				continue
			}
		}
		branches = append(branches, branch{s.start, i, work[i]})
	}
	return branches
}

// trunk lists the supernodes outside the branches, in order.
func (sym *Symbolic) trunk(branches []branch) (trunk []int32) {
	for i := int32(0); int(i) < len(sym.supernodes); i++ {
		if len(branches) > 0 && i == branches[0].first {
			i, branches = branches[0].last, branches[1:]
		} else {
			trunk = append(trunk, i)
		}
	}
	return trunk
}

// countWaiting counts the branches and supernodes just below each supernode of the trunk.
func (sym *Symbolic) countWaiting(branches []branch) []atomic.Int32 {
	if len(branches) == 1 && int(branches[0].last) == len(sym.supernodes)-1 {
		return nil
	}
	waiting, below := make([]atomic.Int32, len(sym.supernodes)), sym.trunk(branches)
	for _, b := range branches {
		below = append(below, b.last)
	}
	for _, i := range below {
		if parent := sym.supernodes[i].parent; parent != none {
			waiting[parent].Add(1)
		}
	}
	return waiting
}
