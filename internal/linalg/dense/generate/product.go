package main

import (
	"slices"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// lineValues is the number of values in a cache line.
const lineValues = 8

// subMulStrip walks down the strip in whole tiles, and ends with one that has
// just enough vectors for the rest.
func subMulStrip(set isa) {
	begin("subMulStrip"+set.name, "func(c []float64, ldc, rows, cols int, a []float64, lda, tileStep int, b []float64, ldb, depth int)")
	rows := integer("rows")
	t := tiler{set, base("c"), byteStride("ldc"), base("a"), byteStride("lda"), byteStride("ldb")}
	set.eachWidth(func(width int) {
		repeat(rows, tileVectors*set.lanes, func() {
			t.prefetch(width)
			t.tile(tileVectors, width, set.whole())
			set.advance(t.c, tileVectors)
			asm.ADDQ(byteStride("tileStep"), t.a)
		})
		for full := tileVectors - 1; full >= 0; full-- {
			ifAbove(rows, full*set.lanes, func() {
				asm.SUBQ(operand.U8(full*set.lanes), rows)
				t.tile(full+1, width, set.mask(rows))
				end()
			})
		}
	})
}

// tiler holds the addresses of the next tile, and the strides in bytes.
type tiler struct {
	isa
	c, ldc, a, lda, ldb reg.Register
}

// prefetch has the tile of C arrive while its sums are formed.
func (t tiler) prefetch(width int) {
	c := copyOf(t.c)
	for range width {
		for i := 0; i < tileVectors*t.lanes; i += lineValues {
			asm.PREFETCHT0(entry(c, i))
		}
		asm.PREFETCHT0(entry(c, tileVectors*t.lanes-1))
		asm.ADDQ(t.ldc, c)
	}
}

// tile keeps vectors×width sums in registers, beside a column of A and an entry
// of B. It reaches the last vector of each column through last.
func (t tiler) tile(vectors, width int, last access) {
	parts := append(slices.Repeat([]access{t.whole()}, vectors-1), last)
	sums := make([][]reg.VecVirtual, width)
	for j := range sums {
		sums[j] = t.zeros(vectors)
	}
	a, b := copyOf(t.a), base("b")
	countDown(integer("depth"), func() {
		column := make([]reg.VecVirtual, vectors)
		for i, part := range parts {
			column[i] = part.load(t.at(a, i))
		}
		for j := range sums {
			factor := t.broadcast(entry(b, j))
			for i := range column {
				asm.VFMADD231PD(factor, column[i], sums[j][i])
			}
		}
		asm.ADDQ(t.lda, a)
		asm.ADDQ(t.ldb, b)
	})
	// All loads come first: one that overlaps an earlier masked store, as in a
	// short column, would have to wait for it.
	eachSum := func(do func(part access, sum reg.VecVirtual, at operand.Mem)) {
		c := copyOf(t.c)
		for j := range sums {
			for i, part := range parts {
				do(part, sums[j][i], t.at(c, i))
			}
			asm.ADDQ(t.ldc, c)
		}
	}
	eachSum(func(part access, sum reg.VecVirtual, at operand.Mem) { asm.VSUBPD(sum, part.load(at), sum) })
	eachSum(func(part access, sum reg.VecVirtual, at operand.Mem) { part.store(sum, at) })
}

// pack copies band after band. Meanwhile it prefetches as many columns again,
// which the next call takes.
func pack(set isa, name string, vectors int) {
	begin(name+set.name, "func(to []float64, bandStep int, a []float64, lda, rows, cols int)")
	band, bandStep, a, lda, rows := base("to"), byteStride("bandStep"), base("a"), byteStride("lda"), integer("rows")
	ahead := integer("cols")
	asm.IMULQ(lda, ahead)
	copyRows := func(parts ...access) {
		to, from := copyOf(band), copyOf(a)
		countDown(integer("cols"), func() {
			for i, part := range parts {
				if i*set.lanes%lineValues == 0 {
					asm.PREFETCHT1(set.at(from, i).Idx(ahead, 1))
				}
				asm.VMOVUPD(part.load(set.at(from, i)), set.at(to, i))
			}
			set.advance(to, vectors)
			asm.ADDQ(lda, from)
		})
		set.advance(a, len(parts))
	}
	repeat(rows, vectors*set.lanes, func() {
		copyRows(slices.Repeat([]access{set.whole()}, vectors)...)
		asm.ADDQ(bandStep, band)
	})
	set.eachVector(rows, func(part access) {
		copyRows(part)
		set.advance(band, 1)
	})
	end()
}
