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
	name string
	// lanes is the number of float64 values in a vector, and of columns in a strip.
	lanes  int
	vector func() reg.VecVirtual
	// mask gives access to the first count lanes, from none to all, and touches
	// no memory past them. The other lanes load as zero.
	mask func(count reg.Register) access
	// spread copies one lane of v to all lanes of a new vector.
	spread func(v reg.VecVirtual, lane int) reg.VecVirtual
}

// access moves a vector, or a part of one, from and to memory.
type access struct {
	load  func(from operand.Mem) reg.VecVirtual
	store func(v reg.VecVirtual, to operand.Mem)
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
	set := isa{name: "AVX2", lanes: 4, vector: asm.YMM}
	set.mask = func(count reg.Register) access {
		start, back := asm.GP64(), copyOf(count)
		asm.LEAQ(window, start)
		asm.NEGQ(back)
		asm.LEAQ(operand.Mem{Base: start, Index: back, Scale: 8, Disp: 32}, start)
		// The mask is loaded for each use, since a tile has no register to spare.
		mask := func() reg.VecVirtual { return set.whole().load(set.at(start, 0)) }
		return access{
			load: func(from operand.Mem) reg.VecVirtual {
				v := mask()
				asm.VMASKMOVPD(from, v, v)
				return v
			},
			store: func(v reg.VecVirtual, to operand.Mem) { asm.VMASKMOVPD(v, mask(), to) },
		}
	}
	set.spread = func(v reg.VecVirtual, lane int) reg.VecVirtual {
		all := asm.YMM()
		asm.VPERMPD(operand.U8(lane*0b01010101), v, all)
		return all
	}
	return set
}

func avx512() isa {
	numbers := asm.GLOBL("laneNumbers", asm.RODATA|asm.NOPTR)
	for lane := range 8 {
		asm.DATA(8*lane, operand.U64(lane))
	}
	set := isa{name: "AVX512", lanes: 8, vector: asm.ZMM}
	set.mask = func(count reg.Register) access {
		bits, mask := asm.GP64(), asm.K()
		asm.XORQ(bits, bits)
		asm.BTSQ(count, bits)
		asm.DECQ(bits)
		asm.KMOVW(bits.As32(), mask)
		return access{
			load: func(from operand.Mem) reg.VecVirtual {
				v := asm.ZMM()
				asm.VMOVUPD_Z(from, mask, v)
				return v
			},
			store: func(v reg.VecVirtual, to operand.Mem) { asm.VMOVUPD(v, mask, to) },
		}
	}
	set.spread = func(v reg.VecVirtual, lane int) reg.VecVirtual {
		all := set.broadcast(numbers.Offset(8 * lane))
		asm.VPERMPD(v, all, all)
		return all
	}
	return set
}

func (set isa) whole() access {
	return access{
		load: func(from operand.Mem) reg.VecVirtual {
			v := set.vector()
			asm.VMOVUPD(from, v)
			return v
		},
		store: func(v reg.VecVirtual, to operand.Mem) { asm.VMOVUPD(v, to) },
	}
}

// broadcast fills a new vector with one value, from memory or from a register.
func (set isa) broadcast(from operand.Op) reg.VecVirtual {
	v := set.vector()
	asm.VBROADCASTSD(from, v)
	return v
}

// entry addresses the i-th value from p.
func entry(p reg.Register, i int) operand.Mem { return operand.Mem{Base: p, Disp: 8 * i} }

// at addresses the i-th vector from p.
func (set isa) at(p reg.Register, i int) operand.Mem { return entry(p, set.lanes*i) }

func (set isa) advance(p reg.Register, vectors int) { asm.ADDQ(operand.U32(8*set.lanes*vectors), p) }

func (set isa) loadAll(p reg.Register, count int) []reg.VecVirtual {
	vectors := make([]reg.VecVirtual, count)
	for i := range vectors {
		vectors[i] = set.whole().load(set.at(p, i))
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
func (set isa) tail(count reg.Register, body func(access)) {
	ifAbove(count, 0, func() { body(set.mask(count)) })
}

// eachVector runs body on count values, a vector at a time.
func (set isa) eachVector(count reg.Register, body func(access)) {
	repeat(count, set.lanes, func() { body(set.whole()) })
	set.tail(count, body)
}

// eachWidth ends a function with one version of body for each number of columns
// that a strip can have. The parameter cols chooses among them.
func (set isa) eachWidth(body func(width int)) {
	cols := integer("cols")
	var choose func(least, most int)
	choose = func(least, most int) {
		if least == most {
			body(least)
			end()
			return
		}
		middle := (least + most) / 2
		ifAbove(cols, middle, func() { choose(middle+1, most) })
		choose(least, middle)
	}
	choose(1, set.lanes)
}

// sumLanes overwrites v.
func (set isa) sumLanes(v reg.VecVirtual) reg.Register {
	high := set.vector()
	if set.lanes == 8 {
		asm.VEXTRACTF64X4(operand.U8(1), v, high.AsY())
		asm.VADDPD(high.AsY(), v.AsY(), v.AsY())
		asm.VEXTRACTF64X2(operand.U8(1), v.AsY(), high.AsX())
	} else {
		asm.VEXTRACTF128(operand.U8(1), v.AsY(), high.AsX())
	}
	asm.VADDPD(high.AsX(), v.AsX(), v.AsX())
	asm.VUNPCKHPD(v.AsX(), v.AsX(), high.AsX())
	asm.VADDSD(high.AsX(), v.AsX(), v.AsX())
	return v.AsX()
}
