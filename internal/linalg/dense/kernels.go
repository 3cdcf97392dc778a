package dense

// kernels are the loops in which all the time goes, for one instruction
// set. The assembly versions check no bounds: their callers do.
type kernels struct {
	name               string
	tileRows, tileCols int
	// tile sets C −= A·Bᵀ on one tileRows×tileCols block of C. A and B are
	// packed: k columns of tileRows and of tileCols values, with no gaps.
	tile func(k int, a, b, c []float64, ldc int)
	// subMulVec sets y −= A·x for A with len(y) rows and k columns.
	subMulVec func(y, a []float64, lda int, x []float64, incx, k int)
	// subMulSparse sets y −= Σ x[k]·(column index[k] of A).
	subMulSparse func(y, a []float64, lda int, index []int32, x []float64)
	dot          func(x, y []float64) float64
}

// maxTile is the size of the largest tile of any instruction set.
const maxTile = 24 * 8

var portable = kernels{"go", 4, 2, tileGo, subMulVecGo, subMulSparseGo, dotGo}

// active is the fastest set that this processor runs. GODEBUG=cpu.avx512f=off
// or cpu.avx2=off rules one out.
var active = append(accelerated(), portable)[0]

// InstructionSet names the kernels in use: "avx512", "avx2" or "go".
func InstructionSet() string { return active.name }

// tileGo has eight sums and six operands, which fit in sixteen registers.
func tileGo(k int, a, b, c []float64, ldc int) {
	var s00, s10, s20, s30, s01, s11, s21, s31 float64
	for a = a[:4*k]; len(a) >= 4 && len(b) >= 2; a, b = a[4:], b[2:] {
		s00 += a[0] * b[0]
		s10 += a[1] * b[0]
		s20 += a[2] * b[0]
		s30 += a[3] * b[0]
		s01 += a[0] * b[1]
		s11 += a[1] * b[1]
		s21 += a[2] * b[1]
		s31 += a[3] * b[1]
	}
	left, right := c[:4], c[ldc:ldc+4]
	left[0], left[1], left[2], left[3] = left[0]-s00, left[1]-s10, left[2]-s20, left[3]-s30
	right[0], right[1], right[2], right[3] = right[0]-s01, right[1]-s11, right[2]-s21, right[3]-s31
}

func subMulVecGo(y, a []float64, lda int, x []float64, incx, k int) {
	j := 0
	for ; j+1 < k; j += 2 {
		first, second := a[j*lda:][:len(y)], a[(j+1)*lda:][:len(y)]
		x0, x1 := x[j*incx], x[(j+1)*incx]
		for i := range y {
			y[i] = y[i] - first[i]*x0 - second[i]*x1
		}
	}
	if j < k {
		last, x0 := a[j*lda:][:len(y)], x[j*incx]
		for i := range y {
			y[i] -= last[i] * x0
		}
	}
}

func subMulSparseGo(y, a []float64, lda int, index []int32, x []float64) {
	for k, j := range index {
		subMulVecGo(y, a[int(j)*lda:], lda, x[k:], 1, 1)
	}
}

func dotGo(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0 += x[0] * y[0]
		s1 += x[1] * y[1]
		s2 += x[2] * y[2]
		s3 += x[3] * y[3]
	}
	for i, v := range x {
		s0 += v * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}
