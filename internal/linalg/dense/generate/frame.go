package main

import (
	"fmt"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// labels counts the labels of the current function.
var labels int

func newLabel(kind string) string {
	labels++
	return fmt.Sprint(kind, labels)
}

func begin(name, signature string) {
	labels = 0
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
func repeat(count reg.Register, step int, body func()) {
	loop, test := newLabel("loop"), newLabel("test")
	asm.JMP(operand.LabelRef(test))
	asm.Label(loop)
	body()
	asm.SUBQ(operand.U8(step), count)
	asm.Label(test)
	asm.CMPQ(count, operand.U8(step))
	asm.JGE(operand.LabelRef(loop))
}

// countDown runs body count times, which must be once or more.
func countDown(count reg.Register, body func()) {
	loop := newLabel("loop")
	asm.Label(loop)
	body()
	asm.DECQ(count)
	asm.JNZ(operand.LabelRef(loop))
}

// ifAbove emits: if value > limit { body }.
func ifAbove(value reg.Register, limit int, body func()) {
	skip := newLabel("skip")
	asm.CMPQ(value, operand.U8(limit))
	asm.JLE(operand.LabelRef(skip))
	body()
	asm.Label(skip)
}
