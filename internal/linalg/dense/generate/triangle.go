package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// strip is a few columns from the diagonal down: a triangle, and rows below it.
type strip struct {
	isa
	columns []reg.Register
}

// stripKernel emits a function of a strip and the further parameters given.
func stripKernel(set isa, name, parameters string, body func(strip)) {
	begin(name+set.name, "func(a []float64, lda, rows, cols int"+parameters+")")
	set.eachWidth(func(width int) {
		columns, lda := []reg.Register{base("a")}, byteStride("lda")
		for j := 1; j < width; j++ {
			columns = append(columns, asm.GP64())
			asm.LEAQ(operand.Mem{Base: columns[j-1], Index: lda, Scale: 1}, columns[j])
		}
		body(strip{set, columns})
	})
}

// below runs body on the rows under the triangle, a vector at a time. The
// function here addresses those rows in any column.
func (s strip) below(body func(part access, here func(column reg.Register) operand.Mem)) {
	rows, row := integer("rows"), asm.GP64()
	asm.MOVQ(operand.U32(len(s.columns)), row)
	asm.SUBQ(row, rows)
	s.eachVector(rows, func(part access) {
		body(part, func(column reg.Register) operand.Mem { return operand.Mem{Base: column, Index: row, Scale: 8} })
		asm.ADDQ(operand.U8(s.lanes), row)
	})
}

func (s strip) loadRows(part access, here func(reg.Register) operand.Mem) []reg.VecVirtual {
	vectors := make([]reg.VecVirtual, len(s.columns))
	for j, column := range s.columns {
		vectors[j] = part.load(here(column))
	}
	return vectors
}

func scalar(from operand.Mem) reg.VecVirtual {
	v := asm.XMM()
	asm.VMOVSD(from, v)
	return v
}

// factorizeStrip factorises the triangle in registers, a column in each, and
// then solves for the rows below.
func factorizeStrip(set isa) {
	one := asm.ConstData("one"+set.name, operand.F64(1))
	stripKernel(set, "factorizeStrip", "", func(s strip) {
		width := len(s.columns)
		top, inverses := set.mask(integer("cols")), make([]reg.VecVirtual, width)
		triangle := s.loadRows(top, func(column reg.Register) operand.Mem { return entry(column, 0) })
		for j, v := range triangle {
			pivot, inverse := set.spread(v, j).AsX(), scalar(one)
			asm.VSQRTSD(pivot, pivot, pivot)
			asm.VDIVSD(pivot, inverse, inverse)
			inverses[j] = set.broadcast(inverse)
			asm.VMULPD(inverses[j], v, v)
			for k := j + 1; k < width; k++ {
				asm.VFNMADD231PD(set.spread(v, k), v, triangle[k])
			}
			top.store(v, entry(s.columns[j], 0))
			asm.VMOVSD(pivot, entry(s.columns[j], j))
		}
		s.below(func(part access, here func(reg.Register) operand.Mem) {
			rows := s.loadRows(part, here)
			for j, v := range rows {
				asm.VMULPD(inverses[j], v, v)
				for k := j + 1; k < width; k++ {
					asm.VFNMADD231PD(set.broadcast(entry(s.columns[j], k)), v, rows[k])
				}
			}
			for j, v := range rows {
				part.store(v, here(s.columns[j]))
			}
		})
	})
}

func forwardStrip(set isa) {
	stripKernel(set, "forwardStrip", ", x []float64", func(s strip) {
		x, solved := base("x"), make([]reg.VecVirtual, len(s.columns))
		for i := range solved {
			v := scalar(entry(x, i))
			for j := range i {
				asm.VFNMADD231SD(entry(s.columns[j], i), solved[j].AsX(), v)
			}
			asm.VDIVSD(entry(s.columns[i], i), v, v)
			asm.VMOVSD(v, entry(x, i))
			solved[i] = set.broadcast(v)
		}
		s.below(func(part access, here func(reg.Register) operand.Mem) {
			sum := part.load(here(x))
			for j, v := range s.loadRows(part, here) {
				asm.VFNMADD231PD(v, solved[j], sum)
			}
			part.store(sum, here(x))
		})
	})
}

func backwardStrip(set isa) {
	stripKernel(set, "backwardStrip", ", x []float64", func(s strip) {
		width := len(s.columns)
		x, sums, solved := base("x"), set.zeros(width), make([]reg.VecVirtual, width)
		s.below(func(part access, here func(reg.Register) operand.Mem) {
			known := part.load(here(x))
			for j, v := range s.loadRows(part, here) {
				asm.VFMADD231PD(v, known, sums[j])
			}
		})
		for j := width - 1; j >= 0; j-- {
			v := scalar(entry(x, j))
			asm.VSUBSD(set.sumLanes(sums[j]), v, v)
			for i := width - 1; i > j; i-- {
				asm.VFNMADD231SD(entry(s.columns[j], i), solved[i], v)
			}
			asm.VDIVSD(entry(s.columns[j], j), v, v)
			asm.VMOVSD(v, entry(x, j))
			solved[j] = v
		}
	})
}

// symmetricStrip loads each entry below the triangle once, for its row and for
// its column.
func symmetricStrip(set isa) {
	stripKernel(set, "symmetricStrip", ", x, y []float64", func(s strip) {
		width := len(s.columns)
		x, y, sums, factors := base("x"), base("y"), set.zeros(width), make([]reg.VecVirtual, width)
		for j := range factors {
			factors[j] = set.broadcast(entry(x, j))
		}
		s.below(func(part access, here func(reg.Register) operand.Mem) {
			mirrored, sum := part.load(here(x)), part.load(here(y))
			for j, v := range s.loadRows(part, here) {
				asm.VFMADD231PD(v, mirrored, sums[j])
				asm.VFNMADD231PD(v, factors[j], sum)
			}
			part.store(sum, here(y))
		})
		for i := range width {
			v := scalar(entry(y, i))
			asm.VSUBSD(set.sumLanes(sums[i]), v, v)
			for j := range width {
				asm.VFNMADD231SD(entry(s.columns[min(i, j)], max(i, j)), factors[j].AsX(), v)
			}
			asm.VMOVSD(v, entry(y, i))
		}
	})
}
