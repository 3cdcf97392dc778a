//go:build unix

package dense

import (
	"math"
	"math/rand/v2"
	"os"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// fenced returns memory between two pages that fault when read or written.
func fenced(t *testing.T) []float64 {
	const size = 1 << 18
	page := os.Getpagesize()
	memory, err := unix.Mmap(-1, 0, size+2*page, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = unix.Munmap(memory) })
	if err := unix.Mprotect(memory[page:page+size], unix.PROT_READ|unix.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
	return unsafe.Slice((*float64)(unsafe.Pointer(&memory[page])), size/8)
}

// The operands lie against the fence before them, and then against the one after.
func TestKernelsMatchPortableBetweenFences(t *testing.T) {
	defer func(saved kernels) { active = saved }(active)
	memory := [3][]float64{fenced(t), fenced(t), fenced(t)}
	last := func(m Matrix, rows int) Matrix { return m.Block(m.Rows-rows, m.Rows, 0, 1) }
	operations := map[string]func(a, b, c Matrix) error{
		"product":   func(a, b, c Matrix) error { return SubMulT(t.Context(), a, b, last(c, a.Cols)) },
		"packed":    func(a, b, c Matrix) error { c = last(c, a.Cols); return subMulPacked(t.Context(), &a, &b, &c, false) },
		"lower":     func(a, b, c Matrix) error { return SubMulTLower(t.Context(), a, b, last(c, a.Cols)) },
		"factorize": func(a, _, _ Matrix) error { return Factorize(t.Context(), a) },
		"forward":   func(a, b, _ Matrix) error { Forward(a, b.Data); return nil },
		"backward":  func(a, b, _ Matrix) error { Backward(a, b.Data); return nil },
		"symmetric": func(a, b, c Matrix) error { SubMulSymmetric(b.Data, a, c.Data); return nil },
		"scale":     func(_, b, _ Matrix) error { Scale(b.Data, 3); return nil },
	}
	for name, operation := range operations {
		run := func(set kernels, rows, cols int, atEnd bool) (results []float64) {
			active = set
			var operands [3]Matrix
			for k, shape := range [][2]int{{rows, cols}, {rows, 1}, {rows, 1}} {
				data := memory[k]
				if atEnd {
					data = data[len(data)-shape[0]*shape[1]:]
				}
				operands[k] = View(shape[0], shape[1], data)
				fillDominant(operands[k], rand.New(rand.NewPCG(uint64(k), 1)))
			}
			if err := operation(operands[0], operands[1], operands[2]); err != nil {
				t.Fatal(err)
			}
			for j := range cols {
				results = append(results, operands[0].Col(j)[j:]...)
			}
			return append(results, operands[1].Data...)
		}
		for rows := 1; rows <= 58; rows++ {
			for cols := 1; cols <= min(rows, 17); cols++ {
				want := run(portable, rows, cols, true)
				for _, set := range accelerated() {
					run(set, rows, cols, false)
					for i, got := range run(set, rows, cols, true) {
						if !(math.Abs(got-want[i]) < 1e-13*(1+math.Abs(want[i]))) {
							t.Fatalf("%s, %s, %d×%d: result %d is %v, want %v", name, set.name, rows, cols, i, got, want[i])
						}
					}
				}
			}
		}
	}
}
