package memory

import (
	"unsafe"

	"github.com/gbflab/gbflab/internal/parallel"
)

// Make is make for an array that may be large and will be filled. It asks for huge pages,
// as NumPy does: the first touch of a page costs more than filling it, and a random access
// to small pages misses the address cache too.
func Make[T byte | uint16 | int | int32 | uint64 | float64](n int) []T {
	const large = 4 << 20
	x := make([]T, n)
	if size := n * int(unsafe.Sizeof(x[0])); size >= large {
		preferHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&x[0])), size))
	}
	return x
}

// Filled is Make with every entry set to the value.
func Filled[T int32 | float64](n int, value T) []T {
	x := Make[T](n)
	parallel.Loop(n, func(first, end int) {
		for i := first; i < end; i++ {
			x[i] = value
		}
	})
	return x
}
