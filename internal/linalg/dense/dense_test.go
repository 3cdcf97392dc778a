package dense

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// onEveryKernelSet holds all the kernels that this processor runs to one test.
func onEveryKernelSet(t *testing.T, test func(t *testing.T, rng *rand.Rand)) {
	defer func(saved kernels) { active = saved }(active)
	for _, active = range append(accelerated(), portable) {
		t.Run(active.name, func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
	}
}

// framed returns a random matrix and the larger one that it lies inside, where
// a write out of bounds shows.
func framed(rng *rand.Rand, rows, cols int) (inner, frame Matrix) {
	frame = New(rows+3, cols+2)
	for i := range frame.Data {
		frame.Data[i] = rng.NormFloat64()
	}
	return frame.Block(1, 1+rows, 1, 1+cols), frame
}

func at(m Matrix, i, j int) float64 { return m.Data[i+j*m.Stride] }

func TestProductMatchesTripleLoop(t *testing.T) {
	onEveryKernelSet(t, func(t *testing.T, rng *rand.Rand) {
		shapes := [][3]int{{0, 3, 9}, {3, 0, 9}, {3, 3, 0}, {300, 170, 270}, {blockCols + 30, blockCols + 9, 7}}
		for range 150 {
			shapes = append(shapes, [3]int{1 + rng.IntN(70), 1 + rng.IntN(40), 1 + rng.IntN(20)})
		}
		for _, shape := range shapes {
			checkProduct(t, rng, shape[0], shape[1], shape[2], false)
			checkProduct(t, rng, shape[0], shape[1], shape[2], true)
		}
	})
}

func checkProduct(t *testing.T, rng *rand.Rand, m, n, k int, lower bool) {
	a, _ := framed(rng, m, k)
	b, _ := framed(rng, n, k)
	c, frame := framed(rng, m, n)
	want := View(frame.Rows, frame.Cols, slices.Clone(frame.Data))
	if err := subMulT(t.Context(), c, a, b, lower); err != nil {
		t.Fatal(err)
	}
	for j := range n {
		column := want.Col(j + 1)[1:]
		for i := range m {
			for p := range k {
				column[i] -= at(a, i, p) * at(b, j, p)
			}
			if lower && i < j {
				column[i] = at(c, i, j)
			}
		}
	}
	if !floats.EqualApprox(frame.Data, want.Data, 1e-12) {
		t.Fatalf("%d×%d×%d, lower=%v: wrong product, or a write outside C", m, n, k, lower)
	}
}

func TestSparseProductAtEveryLength(t *testing.T) {
	onEveryKernelSet(t, func(t *testing.T, rng *rand.Rand) {
		index, x := []int32{4, 0, 2}, []float64{0.5, -2, 3}
		for m := range 80 {
			a, _ := framed(rng, m, 5)
			y, frame := framed(rng, m, 1)
			want := View(frame.Rows, frame.Cols, slices.Clone(frame.Data))
			for k, j := range index[:m%4] {
				floats.AddScaled(want.Col(1)[1:1+m], -x[k], a.Col(int(j)))
			}
			if SubMulSparse(y.Data, a, index[:m%4], x); !floats.EqualApprox(frame.Data, want.Data, 1e-14) {
				t.Fatalf("length %d: wrong product, or a write outside y", m)
			}
		}
	})
}

func TestDotAtEveryLength(t *testing.T) {
	onEveryKernelSet(t, func(t *testing.T, rng *rand.Rand) {
		for n := range 100 {
			v, _ := framed(rng, n, 2)
			if got, want := Dot(v.Col(0), v.Col(1)), floats.Dot(v.Col(0), v.Col(1)); !(math.Abs(got-want) < 1e-13) {
				t.Fatalf("length %d: got %v, want %v", n, got, want)
			}
		}
	})
}

func TestCholeskySolveMatchesGonum(t *testing.T) {
	onEveryKernelSet(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range []int{2, 7, 13, 14, 30, 97, 298} {
			_, root := framed(rng, n, 2*n)
			var a mat.SymDense
			a.SymOuterK(1, mat.NewDense(root.Cols, root.Rows, root.Data).T())
			n = a.SymmetricDim()
			x := slices.Clone(root.Col(0))
			var want mat.VecDense
			if err := want.SolveVec(&a, mat.NewVecDense(n, x)); err != nil {
				t.Fatal(err)
			}
			factor := View(n, n, mat.DenseCopyOf(&a).RawMatrix().Data)
			if err := Factorize(t.Context(), factor); err != nil {
				t.Fatal(err)
			}
			Forward(factor, x)
			Backward(factor, x)
			if !floats.EqualApprox(x, want.RawVector().Data, 1e-11) {
				t.Errorf("n = %d: the solution differs from gonum's", n)
			}
		}
	})
}

func TestFactorizeRefusesBadPivots(t *testing.T) {
	for _, corner := range []float64{4, 3, math.NaN(), math.Inf(1)} {
		if err := Factorize(t.Context(), View(2, 2, []float64{1, 2, 2, corner})); !errors.Is(err, ErrNotPositiveDefinite) {
			t.Errorf("corner %v: got %v", corner, err)
		}
	}
}
