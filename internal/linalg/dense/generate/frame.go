package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func begin(name, signature string) {
	asm.TEXT(name, asm.NOSPLIT, signature)
	asm.Pragma("noescape")
}

func end() {
	asm.VZEROUPPER()
	asm.RET()
}

func integer(param string) reg.Register { return asm.Load(asm.Param(param), asm.GP64()) }
func base(param string) reg.Register    { return asm.Load(asm.Param(param).Base(), asm.GP64()) }
func length(param string) reg.Register  { return asm.Load(asm.Param(param).Len(), asm.GP64()) }

func byteStride(param string) reg.Register {
	r := integer(param)
	asm.SHLQ(operand.U8(3), r)
	return r
}

func copyOf(r reg.Register) reg.Register {
	c := asm.GP64()
	asm.MOVQ(r, c)
	return c
}

// repeat emits: for ; count >= step; count -= step { body }.
func repeat(label string, count reg.Register, step int, body func()) {
	asm.JMP(operand.LabelRef(label + "_test"))
	asm.Label(label)
	body()
	asm.SUBQ(operand.U8(step), count)
	asm.Label(label + "_test")
	asm.CMPQ(count, operand.U8(step))
	asm.JGE(operand.LabelRef(label))
}
