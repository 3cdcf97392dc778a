package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// eachColumn emits a loop that calls subtract with each column's address and
// its entry of x.
type eachColumn func(subtract func(column reg.Register, factor reg.VecVirtual))

func subMulVec(set isa) {
	begin("subMulVec"+set.name, "func(y, a []float64, lda int, x []float64, incx, k int)")
	a, lda, x, incx, k := base("a"), byteStride("lda"), base("x"), byteStride("incx"), integer("k")
	subtractColumns(set, a, func(subtract func(reg.Register, reg.VecVirtual)) {
		column, next := copyOf(a), copyOf(x)
		repeat(copyOf(k), 1, func() {
			subtract(column, set.broadcast(entry(next, 0)))
			asm.ADDQ(lda, column)
			asm.ADDQ(incx, next)
		})
	})
}

func subMulSparse(set isa) {
	begin("subMulSparse"+set.name, "func(y, a []float64, lda int, index []int32, x []float64)")
	a, lda, index, x, k := base("a"), byteStride("lda"), base("index"), base("x"), length("index")
	subtractColumns(set, a, func(subtract func(reg.Register, reg.VecVirtual)) {
		nextIndex, next := copyOf(index), copyOf(x)
		repeat(copyOf(k), 1, func() {
			column := asm.GP64()
			asm.MOVLQSX(operand.Mem{Base: nextIndex}, column)
			asm.IMULQ(lda, column)
			asm.ADDQ(a, column)
			subtract(column, set.broadcast(entry(next, 0)))
			asm.ADDQ(operand.U8(4), nextIndex)
			asm.ADDQ(operand.U8(8), next)
		})
	})
}

// subtractColumns holds a run of y in registers while it walks the columns.
func subtractColumns(set isa, a reg.Register, columns eachColumn) {
	m, y := length("y"), base("y")
	for _, vectors := range runs {
		repeat(m, vectors*set.lanes, func() {
			sums := set.loadAll(y, vectors)
			columns(func(column reg.Register, factor reg.VecVirtual) {
				for i, sum := range sums {
					asm.VFNMADD231PD(set.at(column, i), factor, sum)
				}
			})
			for i, sum := range sums {
				asm.VMOVUPD(sum, set.at(y, i))
			}
			set.advance(y, vectors)
			set.advance(a, vectors)
		})
	}
	set.tail(m, func(part access) {
		sum := part.load(set.at(y, 0))
		columns(func(column reg.Register, factor reg.VecVirtual) {
			asm.VFNMADD231PD(part.load(set.at(column, 0)), factor, sum)
		})
		part.store(sum, set.at(y, 0))
	})
	end()
}

func dot(set isa) {
	begin("dot"+set.name, "func(x, y []float64) float64")
	n, x, y := length("x"), base("x"), base("y")

	sums := set.zeros(runs[0])
	for _, vectors := range runs {
		repeat(n, vectors*set.lanes, func() {
			for i, v := range set.loadAll(x, vectors) {
				asm.VFMADD231PD(set.at(y, i), v, sums[i])
			}
			set.advance(x, vectors)
			set.advance(y, vectors)
		})
	}
	set.tail(n, func(part access) { asm.VFMADD231PD(part.load(set.at(x, 0)), part.load(set.at(y, 0)), sums[0]) })
	for _, sum := range sums[1:] {
		asm.VADDPD(sum, sums[0], sums[0])
	}
	total := set.sumLanes(sums[0])
	asm.VZEROUPPER() // before the store, which is an SSE instruction
	asm.Store(total, asm.ReturnIndex(0))
	asm.RET()
}

func scale(set isa) {
	begin("scale"+set.name, "func(x []float64, factor float64)")
	n, x, factor := length("x"), base("x"), set.vector()
	asm.Load(asm.Param("factor"), factor.AsX())
	asm.VBROADCASTSD(factor.AsX(), factor)
	set.eachVector(n, func(part access) {
		v := part.load(set.at(x, 0))
		asm.VMULPD(factor, v, v)
		part.store(v, set.at(x, 0))
		set.advance(x, 1)
	})
	end()
}

// runs are the numbers of vectors in which a slice is walked, most first. Four
// independent sums hide the latency of a fused multiply-add.
var runs = []int{4, 1}
