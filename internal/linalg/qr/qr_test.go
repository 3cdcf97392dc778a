package qr

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gbflab/gbflab/internal/linalg/dense"
)

func gaussian(rng *rand.Rand, rows, cols int) dense.Matrix {
	a := dense.New(rows, cols)
	for i := range a.Data {
		a.Data[i] = rng.NormFloat64()
	}
	return a
}

func factorized(t *testing.T, a dense.Matrix) *Factor {
	t.Helper()
	f, err := Factorize(t.Context(), a.Clone())
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestSolvesMatchGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		cols := 1 + rng.IntN(30)
		rows := cols + rng.IntN(30)
		a, b := gaussian(rng, rows, cols), gaussian(rng, rows, 1).Data
		f, transposed := factorized(t, a), mat.NewDense(cols, rows, a.Data)
		check := func(name string, got, want []float64) {
			if !floats.EqualApprox(got, want, 1e-10) {
				t.Errorf("%s, %d×%d: got %v, want %v", name, rows, cols, got, want)
			}
		}
		solve := func(m mat.Matrix, b []float64) []float64 {
			var x mat.VecDense
			if err := x.SolveVec(m, mat.NewVecDense(len(b), b)); err != nil {
				t.Fatal(err)
			}
			return x.RawVector().Data
		}
		x := solve(transposed.T(), b)
		residual := floats.SubTo(make([]float64, rows), b, dense.MulVec(a, x))
		check("LeastSquares", f.LeastSquares(b), x)
		check("Residual", f.Residual(b), residual)
		check("Distance", []float64{f.Distance(b)}, []float64{floats.Norm(residual, 2)})
		check("LeastNorm", f.LeastNorm(b[:cols]), solve(transposed, b[:cols]))
	}
}

// The heavy rows are too few to fix x, so the light ones must not drown in their round-off.
func TestRowsOfVeryDifferentWeight(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	const rows, cols = 40, 12
	a, want := gaussian(rng, rows, cols), gaussian(rng, cols, 1).Data
	for j := range cols {
		dense.Scale(a.Col(j)[rows-cols/2:], 1e20)
	}
	got := factorized(t, a).LeastSquares(dense.MulVec(a, want))
	if gap := floats.Distance(got, want, math.Inf(1)); !(gap < 1e-13) {
		t.Errorf("the solution is wrong by %.2g", gap)
	}
}

func TestSameBitsOnAnyNumberOfThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	a := gaussian(rand.New(rand.NewPCG(1, 2)), 1<<13, 40)
	want := factorized(t, a)
	runtime.GOMAXPROCS(3)
	if got := factorized(t, a); !slices.Equal(got.packed.Data, want.packed.Data) {
		t.Error("three threads give other bits than one")
	}
}
