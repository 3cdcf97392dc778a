package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// tileVectors is the height of a tile, in vectors.
const tileVectors = 3

// isa is what differs between the instruction sets.
type isa struct {
	name     string
	lanes    int // float64 values in a vector
	tileCols int
	vector   func() reg.VecVirtual
	mask     func(count reg.Register) partial
}

// partial moves only the first lanes of a vector, and touches no memory past
// them. The other lanes load as zero.
type partial struct {
	load  func(from reg.Register) reg.VecVirtual
	store func(v reg.VecVirtual, to reg.Register)
}

func avx2() isa {
	// A window into four set and four clear lanes is the mask for any count.
	window := asm.GLOBL("maskWindow", asm.RODATA|asm.NOPTR)
	for lane := range 4 {
		asm.DATA(8*lane, operand.U64(1<<63))
	}
	for lane := 4; lane < 8; lane++ {
		asm.DATA(8*lane, operand.U64(0))
	}
	return isa{name: "AVX2", lanes: 4, tileCols: 4, vector: asm.YMM, mask: func(count reg.Register) partial {
		start, back, mask := asm.GP64(), copyOf(count), asm.YMM()
		asm.LEAQ(window, start)
		asm.NEGQ(back)
		asm.VMOVUPD(operand.Mem{Base: start, Index: back, Scale: 8, Disp: 32}, mask)
		return partial{
			load: func(from reg.Register) reg.VecVirtual {
				v := asm.YMM()
				asm.VMASKMOVPD(operand.Mem{Base: from}, mask, v)
				return v
			},
			store: func(v reg.VecVirtual, to reg.Register) { asm.VMASKMOVPD(v, mask, operand.Mem{Base: to}) },
		}
	}}
}

func avx512() isa {
	return isa{name: "AVX512", lanes: 8, tileCols: 8, vector: asm.ZMM, mask: func(count reg.Register) partial {
		bits, mask := asm.GP64(), asm.K()
		asm.XORQ(bits, bits)
		asm.BTSQ(count, bits)
		asm.DECQ(bits)
		asm.KMOVW(bits.As32(), mask)
		return partial{
			load: func(from reg.Register) reg.VecVirtual {
				v := asm.ZMM()
				asm.VMOVUPD_Z(operand.Mem{Base: from}, mask, v)
				return v
			},
			store: func(v reg.VecVirtual, to reg.Register) { asm.VMOVUPD(v, mask, operand.Mem{Base: to}) },
		}
	}}
}

// at addresses the i-th vector from p.
func (set isa) at(p reg.Register, i int) operand.Mem {
	return operand.Mem{Base: p, Disp: 8 * set.lanes * i}
}

func (set isa) advance(p reg.Register, vectors int) { asm.ADDQ(operand.U32(8*set.lanes*vectors), p) }

func (set isa) loadAll(p reg.Register, count int) []reg.VecVirtual {
	vectors := make([]reg.VecVirtual, count)
	for i := range vectors {
		vectors[i] = set.vector()
		asm.VMOVUPD(set.at(p, i), vectors[i])
	}
	return vectors
}

func (set isa) zeros(count int) []reg.VecVirtual {
	vectors := make([]reg.VecVirtual, count)
	for i := range vectors {
		vectors[i] = set.vector()
		asm.VXORPD(vectors[i], vectors[i], vectors[i])
	}
	return vectors
}

// tail runs body on the last count values, fewer than a vector, if there are any.
func (set isa) tail(count reg.Register, body func(partial)) {
	asm.TESTQ(count, count)
	asm.JZ(operand.LabelRef("tail_done"))
	body(set.mask(count))
	asm.Label("tail_done")
}

func (set isa) sumLanes(v reg.VecVirtual) reg.Register {
	high := set.vector()
	if set.lanes == 8 {
		asm.VEXTRACTF64X4(operand.U8(1), v, high.AsY())
		asm.VADDPD(high.AsY(), v.AsY(), v.AsY())
	}
	asm.VEXTRACTF128(operand.U8(1), v.AsY(), high.AsX())
	asm.VADDPD(high.AsX(), v.AsX(), v.AsX())
	asm.VHADDPD(v.AsX(), v.AsX(), v.AsX())
	return v.AsX()
}
