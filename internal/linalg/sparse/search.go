package sparse

import (
	"iter"
	"runtime"
	"slices"
)

// batch rows are fetched from memory together. In a large graph whose nodes come in no
// order, a search that waits for each row in turn is several times slower.
const batch = 128

// prefetch brings the rows' entries into the cache. Its loads do not depend on one
// another, so they overlap.
func prefetch[I ~int32, T int32 | float64](ptr []int, entries []T, rows []I) {
	if len(entries) == 0 {
		return
	}
	var sum T
	for _, i := range rows {
		sum += entries[min(ptr[i], len(entries)-1)] + entries[max(ptr[i+1]-1, 0)]
	}
	runtime.KeepAlive(sum)
}

// Marks is a set of rows. At a bit each, it stays in the cache.
type Marks[I ~int32] []uint64

// NewMarks returns an empty set with room for n rows.
func NewMarks[I ~int32](n int) Marks[I] { return make(Marks[I], (n+63)/64) }

func (s Marks[I]) lacks(i I) int { return int(^s[uint32(i)/64] >> (uint32(i) % 64) & 1) }

// Has reports whether row i is marked.
func (s Marks[I]) Has(i I) bool { return s.lacks(i) == 0 }

// Mark marks the rows.
func (s Marks[I]) Mark(rows ...I) {
	for _, i := range rows {
		s[uint32(i)/64] |= 1 << (uint32(i) % 64)
	}
}

// Unmark undoes Mark.
func (s Marks[I]) Unmark(rows ...I) {
	for _, i := range rows {
		s[uint32(i)/64] &^= 1 << (uint32(i) % 64)
	}
}

// Claim marks the rows, and cuts them down in place to those that were not yet marked.
func (s Marks[I]) Claim(rows []I) []I {
	kept := 0
	for _, i := range rows {
		rows[kept] = i
		kept += s.lacks(i)
		s[uint32(i)/64] |= 1 << (uint32(i) % 64)
	}
	return rows[:kept]
}

// AppendNeighbors appends the unmarked columns of the rows of m, repeats included.
// It only reads the marks, so it may run beside itself.
func (s Marks[I]) AppendNeighbors(list []I, m *Matrix, rows []I) []I {
	for some := range slices.Chunk(rows, batch) {
		prefetch(m.Ptr, m.Col, some)
		for _, i := range some {
			cols, kept := m.Columns(int(i)), len(list)
			list = slices.Grow(list, len(cols))[:kept+len(cols)]
			for _, j := range cols {
				list[kept] = I(j)
				kept += s.lacks(I(j))
			}
			list = list[:kept]
		}
	}
	return list
}

// Step appends the unmarked columns of the rows of m, each once, and marks them. That is
// one level of a breadth-first search. The rows may lie in the list.
func (s Marks[I]) Step(list []I, m *Matrix, rows []I) []I {
	for some := range slices.Chunk(rows, batch) {
		end := len(list)
		list = s.AppendNeighbors(list, m, some)
		list = list[:end+len(s.Claim(list[end:]))]
	}
	return list
}

// Reach appends to order the rows joined to start by stored entries of m, breadth
// first, and marks them. It adds nothing if start is already marked.
func (s Marks[I]) Reach(order []I, m *Matrix, start I) []I {
	if s.Has(start) {
		return order
	}
	s.Mark(start)
	head := len(order)
	for order = append(order, start); head < len(order); {
		level := order[head:]
		head, order = len(order), s.Step(order, m, level)
	}
	return order
}

// Components yields the rows of each connected component, breadth first from its
// lowest row, in the order of those.
func Components[I ~int32](m *Matrix) iter.Seq[[]I] {
	return func(yield func([]I) bool) {
		seen := NewMarks[I](m.Len())
		for start := range I(m.Len()) {
			if rows := seen.Reach(nil, m, start); rows != nil && !yield(rows) {
				return
			}
		}
	}
}

// Sort sorts rows by their digits, which for thousands is several times quicker than
// comparing them.
func Sort[I ~int32](rows []I) {
	const digit, few = 8, 256
	if len(rows) < few {
		slices.Sort(rows)
		return
	}
	from, to := rows, make([]I, len(rows))
	for shift, largest := uint(0), slices.Max(rows); largest>>shift > 0; shift += digit {
		var next [1 << digit]int32
		for _, i := range from {
			next[uint8(i>>shift)]++
		}
		at := int32(0)
		for d, count := range next {
			next[d], at = at, at+count
		}
		for _, i := range from {
			to[next[uint8(i>>shift)]] = i
			next[uint8(i>>shift)]++
		}
		from, to = to, from
	}
	copy(rows, from)
}
