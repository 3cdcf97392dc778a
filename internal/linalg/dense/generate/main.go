// Command generate writes the assembly kernels of package dense. It is a module
// of its own so that users of the library do not depend on avo.
//
// Each kernel is written once, against the instruction set described in isa.go.
// The Go versions in ../kernels.go say what they compute.
package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	asm.ConstraintExpr("amd64,!purego")
	for _, set := range []isa{avx2(), avx512()} {
		tile(set)
		subMulVec(set)
		subMulSparse(set)
		dot(set)
	}
	asm.Generate()
}

// tile keeps the whole block of C in registers: tileVectors×tileCols of them,
// beside those for a column of A and an entry of B.
func tile(set isa) {
	begin("tile"+set.name, "func(k int, a, b, c []float64, ldc int)")
	k, a, b, c, ldc := integer("k"), base("a"), base("b"), base("c"), byteStride("ldc")

	sums, ahead := make([][]reg.VecVirtual, set.tileCols), copyOf(c)
	for j := range sums {
		sums[j] = set.zeros(tileVectors)
		for i := range tileVectors {
			asm.PREFETCHT0(set.at(ahead, i))
		}
		asm.ADDQ(ldc, ahead)
	}
	repeat("depth", k, 1, func() {
		column := set.loadAll(a, tileVectors)
		for j := range sums {
			entry := set.vector()
			asm.VBROADCASTSD(operand.Mem{Base: b, Disp: 8 * j}, entry)
			for i := range column {
				asm.VFMADD231PD(entry, column[i], sums[j][i])
			}
		}
		set.advance(a, tileVectors)
		asm.ADDQ(operand.U32(8*set.tileCols), b)
	})
	for j := range sums {
		for i, old := range set.loadAll(c, tileVectors) {
			asm.VSUBPD(sums[j][i], old, old)
			asm.VMOVUPD(old, set.at(c, i))
		}
		asm.ADDQ(ldc, c)
	}
	end()
}

// eachColumn emits a loop that calls subtract with each column's address and
// its entry of x.
type eachColumn func(label string, subtract func(column reg.Register, entry reg.VecVirtual))

func subMulVec(set isa) {
	begin("subMulVec"+set.name, "func(y, a []float64, lda int, x []float64, incx, k int)")
	a, lda, x, incx, k := base("a"), byteStride("lda"), base("x"), byteStride("incx"), integer("k")
	subtractColumns(set, a, func(label string, subtract func(reg.Register, reg.VecVirtual)) {
		column, next := copyOf(a), copyOf(x)
		repeat(label, copyOf(k), 1, func() {
			entry := set.vector()
			asm.VBROADCASTSD(operand.Mem{Base: next}, entry)
			subtract(column, entry)
			asm.ADDQ(lda, column)
			asm.ADDQ(incx, next)
		})
	})
}

func subMulSparse(set isa) {
	begin("subMulSparse"+set.name, "func(y, a []float64, lda int, index []int32, x []float64)")
	a, lda, index, x, k := base("a"), byteStride("lda"), base("index"), base("x"), length("index")
	subtractColumns(set, a, func(label string, subtract func(reg.Register, reg.VecVirtual)) {
		nextIndex, next := copyOf(index), copyOf(x)
		repeat(label, copyOf(k), 1, func() {
			column, entry := asm.GP64(), set.vector()
			asm.MOVLQSX(operand.Mem{Base: nextIndex}, column)
			asm.IMULQ(lda, column)
			asm.ADDQ(a, column)
			asm.VBROADCASTSD(operand.Mem{Base: next}, entry)
			subtract(column, entry)
			asm.ADDQ(operand.U8(4), nextIndex)
			asm.ADDQ(operand.U8(8), next)
		})
	})
}

// subtractColumns holds a strip of y in registers while it walks the columns.
func subtractColumns(set isa, a reg.Register, columns eachColumn) {
	m, y := length("y"), base("y")
	for _, strip := range strips {
		repeat(strip.label, m, strip.vectors*set.lanes, func() {
			sums := set.loadAll(y, strip.vectors)
			columns(strip.label+"_columns", func(column reg.Register, entry reg.VecVirtual) {
				for i, sum := range sums {
					asm.VFNMADD231PD(set.at(column, i), entry, sum)
				}
			})
			for i, sum := range sums {
				asm.VMOVUPD(sum, set.at(y, i))
			}
			set.advance(y, strip.vectors)
			set.advance(a, strip.vectors)
		})
	}
	set.tail(m, func(part partial) {
		sum := part.load(y)
		columns("tail_columns", func(column reg.Register, entry reg.VecVirtual) {
			asm.VFNMADD231PD(part.load(column), entry, sum)
		})
		part.store(sum, y)
	})
	end()
}

func dot(set isa) {
	begin("dot"+set.name, "func(x, y []float64) float64")
	n, x, y := length("x"), base("x"), base("y")

	sums := set.zeros(strips[0].vectors)
	for _, strip := range strips {
		repeat(strip.label, n, strip.vectors*set.lanes, func() {
			for i, v := range set.loadAll(x, strip.vectors) {
				asm.VFMADD231PD(set.at(y, i), v, sums[i])
			}
			set.advance(x, strip.vectors)
			set.advance(y, strip.vectors)
		})
	}
	set.tail(n, func(part partial) { asm.VFMADD231PD(part.load(x), part.load(y), sums[0]) })
	for _, sum := range sums[1:] {
		asm.VADDPD(sum, sums[0], sums[0])
	}
	total := set.sumLanes(sums[0])
	asm.VZEROUPPER() // before the store, which is an SSE instruction
	asm.Store(total, asm.ReturnIndex(0))
	asm.RET()
}

// strips are the widths in which a vector is walked, widest first. Four
// independent sums hide the latency of a fused multiply-add.
var strips = []struct {
	label   string
	vectors int
}{{"wide", 4}, {"narrow", 1}}
