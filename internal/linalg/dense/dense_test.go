package dense

import (
	"context"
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
		shapes := [][3]int{{0, 3, 9}, {3, 0, 9}, {3, 3, 0}, {300, 170, 270}, {30, blockCols + 9, 7}, {blockCols + 30, blockCols + 9, 1}}
		for range 150 {
			shapes = append(shapes, [3]int{1 + rng.IntN(70), 1 + rng.IntN(40), 1 + rng.IntN(20)})
		}
		for _, shape := range shapes {
			for _, lower := range []bool{false, true} {
				checkProduct(t, rng, subMulT, shape[0], shape[1], shape[2], lower)
				checkProduct(t, rng, subMulPacked, shape[0], shape[1], shape[2], lower)
			}
		}
	})
}

func checkProduct(t *testing.T, rng *rand.Rand, product func(context.Context, *Matrix, *Matrix, *Matrix, bool) error, m, n, k int, lower bool) {
	a, _ := framed(rng, m, k)
	b, _ := framed(rng, n, k)
	c, frame := framed(rng, m, n)
	want := View(frame.Rows, frame.Cols, slices.Clone(frame.Data))
	if err := product(t.Context(), &c, &a, &b, lower); err != nil {
		t.Fatal(err)
	}
	for j := range n {
		column := want.Col(j + 1)[1:]
		for p := range k {
			floats.AddScaled(column[:m], -at(b, j, p), a.Col(p))
		}
		if lower {
			copy(column, c.Col(j)[:min(j, m)])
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
	onEveryKernelSet(t, func(t *testing.T, _ *rand.Rand) {
		const n = 19
		for _, corner := range []float64{4, 3, math.NaN(), math.Inf(1)} {
			for j := 1; j < n; j++ {
				a := New(n, n)
				for i := range n {
					a.Col(i)[i] = 1
				}
				a.Col(j - 1)[j], a.Col(j)[j] = 2, corner
				if err := Factorize(t.Context(), a); !errors.Is(err, ErrNotPositiveDefinite) {
					t.Errorf("corner %v in column %d: got %v", corner, j, err)
				}
			}
		}
	})
}

// fillDominant makes m the first columns of a positive definite matrix.
func fillDominant(m Matrix, rng *rand.Rand) {
	for j := range m.Cols {
		for i := range m.Rows {
			m.Col(j)[i] = rng.Float64() - 0.5
		}
		m.Col(j)[j] = float64(m.Rows)
	}
}

// Above the diagonal lies NaN, which would spread if it were used.
func TestPanelsOfEveryShapeMatchGonum(t *testing.T) {
	onEveryKernelSet(t, func(t *testing.T, rng *rand.Rand) {
		for rows := 1; rows <= 42; rows++ {
			for cols := 1; cols <= min(rows, 18); cols++ {
				checkPanel(t, rng, rows, cols)
			}
		}
	})
}

func checkPanel(t *testing.T, rng *rand.Rand, rows, cols int) {
	panel, frame := framed(rng, rows, cols)
	vectors, around := framed(rng, rows, 2)
	x, y := vectors.Col(0), vectors.Col(1)
	fillDominant(panel, rng)
	a := mat.NewSymDense(rows, nil)
	for j := range cols {
		for i := j; i < rows; i++ {
			a.SetSym(i, j, at(panel, i, j))
		}
		Scale(panel.Col(j)[:j], math.NaN())
	}
	wantFrame, wantAround := frame.Clone(), around.Clone()
	wantPanel, wantY := wantFrame.Block(1, 1+rows, 1, 1+cols), mat.NewVecDense(rows, wantAround.Col(2)[1:1+rows])
	check := func(operation string, got, want Matrix, err error) {
		if err != nil || !floats.EqualApprox(got.Data, want.Data, 1e-12) {
			t.Fatalf("%s, %d×%d: wrong result, or a write outside it (error: %v)", operation, rows, cols, err)
		}
	}

	var product mat.VecDense
	product.MulVec(a, mat.NewVecDense(rows, x))
	wantY.SubVec(wantY, &product)
	SubMulSymmetric(y, panel, x)
	check("SubMulSymmetric", around, wantAround, nil)

	// The panel's steps are solves with its columns of L, completed by the identity.
	for i := cols; i < rows; i++ {
		a.SetSym(i, i, float64(rows))
	}
	var cholesky mat.Cholesky
	var l mat.TriDense
	cholesky.Factorize(a)
	cholesky.LTo(&l)
	steps := mat.DenseCopyOf(&l)
	for j := cols; j < rows; j++ {
		steps.SetCol(j, make([]float64, rows))
		steps.Set(j, j, 1)
	}
	err := Factorize(t.Context(), panel)
	Forward(panel, y)
	check("Forward", around, wantAround, errors.Join(err, wantY.SolveVec(steps, wantY)))
	Backward(panel, y)
	check("Backward", around, wantAround, wantY.SolveVec(steps.T(), wantY))
	for j := range cols {
		mat.Col(wantPanel.Col(j), j, steps)
		clear(panel.Col(j)[:j])
	}
	check("Factorize", frame, wantFrame, nil)
}
