package eigen

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gbflab/gbflab/internal/linalg/dense"
)

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func solved(tb testing.TB, a dense.Matrix) ([]float64, dense.Matrix) {
	tb.Helper()
	values, vectors, err := Symmetric(tb.Context(), clone(a))
	if err != nil {
		tb.Fatal(err)
	}
	if n := a.Rows; len(values) != n || vectors.Rows != n || vectors.Cols != n || vectors.Stride != n || !slices.IsSorted(values) {
		tb.Fatalf("n = %d: wrong shapes, or values out of order", n)
	}
	return values, vectors
}

func byGonum(tb testing.TB, a dense.Matrix, withVectors bool) []float64 {
	tb.Helper()
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(a.Rows, a.Data), withVectors) {
		tb.Fatal("gonum did not converge")
	}
	return eigen.Values(nil)
}

// defects returns the largest ‖A·u − λ·u‖₂ and the largest entry of |UᵀU − I|.
func defects(a dense.Matrix, values []float64, vectors dense.Matrix) (residual, orthogonality float64) {
	for j, value := range values {
		u, r := vectors.Col(j), make([]float64, a.Rows)
		dense.SubMulVec(floats.ScaleTo(r, value, u), a, u, 1)
		residual = max(residual, floats.Norm(r, 2))
		for i := range j + 1 {
			orthogonality = max(orthogonality, math.Abs(dense.Dot(vectors.Col(i), u)-oneIf(i == j)))
		}
	}
	return residual, orthogonality
}

// tolerance is relative to the norm of the matrix. Its constant serves tiny ones.
func tolerance(n int) float64 { return float64(n+16) * epsilon }

// checkStable holds the decomposition to backward stability, and returns its values.
func checkStable(t *testing.T, name string, a dense.Matrix) []float64 {
	t.Helper()
	values, vectors := solved(t, a)
	limit, norm := tolerance(a.Rows), floats.Norm(values, math.Inf(1))
	if residual, orthogonality := defects(a, values, vectors); !(residual <= limit*norm && orthogonality <= limit) {
		t.Errorf("%s, n = %d: residual %.2g and orthogonality %.2g, want at most %.2g", name, a.Rows, residual/norm, orthogonality, limit)
	}
	return values
}

// check also compares the values with those given, or else with gonum's.
func check(t *testing.T, c example) {
	t.Helper()
	var want []float64
	if c.eigenvalue != nil {
		want = slices.Sorted(slices.Values(tabulate(c.a.Rows, c.eigenvalue)))
	} else {
		want = byGonum(t, c.a, false)
	}
	gap, norm := floats.Distance(checkStable(t, c.name, c.a), want, math.Inf(1)), floats.Norm(want, math.Inf(1))
	if !(gap <= tolerance(c.a.Rows)*norm) {
		t.Errorf("%s, n = %d: the values are wrong by %.2g of the norm", c.name, c.a.Rows, gap/norm)
	}
}

func TestHardMatrices(t *testing.T) {
	rng := seeded()
	for _, side := range []int{2, 3, 5, 8, 15} {
		for _, c := range examples(rng, side) {
			check(t, c)
		}
	}
}

func TestEverySizeAcrossTheBlocks(t *testing.T) {
	rng := seeded()
	for n := 1; n <= groupSize+3; n++ {
		check(t, example{"Gaussian", gaussian(rng, n), nil})
	}
	check(t, example{"Gaussian", gaussian(rng, rootsPerPanel+chunkSize+1), nil})
}

func TestTinyMatricesAreExact(t *testing.T) {
	solved(t, dense.New(0, 0))
	for _, entry := range []float64{0, -3, 5e-324, math.MaxFloat64} {
		if values, vectors := solved(t, dense.View(1, 1, []float64{entry})); values[0] != entry || vectors.Data[0] != 1 {
			t.Errorf("[%v] gave the value %v and the vector %v", entry, values, vectors.Data)
		}
	}
}

func TestAnyScale(t *testing.T) {
	for _, c := range examples(seeded(), 6) {
		want := byGonum(t, c.a, false)
		for _, scale := range []float64{1e-300, 1e-160, 1e160, 1e298} {
			scaled := example{fmt.Sprint(c.name, " times ", scale), clone(c.a), nil}
			dense.Scale(scaled.a.Data, scale)
			scaled.eigenvalue = func(k int) float64 { return scale * want[k] }
			check(t, scaled)
		}
	}
}

// Gonum is no reference here: on one of these matrices its values are wrong in the
// fifth digit. Small residuals and orthonormal vectors prove the values anyway.
func TestEntriesOfAllScalesAtOnce(t *testing.T) {
	rng := seeded()
	for n := 2; n < 60; n++ {
		a := symmetricFrom(n, func(int, int) float64 { return rng.NormFloat64() * math.Pow(10, 600*rng.Float64()-300) })
		checkStable(t, "all scales", a)
	}
}

// Uneven entries give roots very near their poles, and gaps on both sides of the
// threshold for deflation.
func TestUnevenTridiagonals(t *testing.T) {
	rng := seeded()
	for _, decades := range []float64{1, 8, 17, 35, 60} {
		uneven := func(int) float64 { return rng.NormFloat64() * math.Pow(10, -decades*rng.Float64()) }
		clustered := func(i int) float64 { return float64(rng.IntN(3)) + uneven(i) }
		for range 100 {
			for _, diagonal := range []func(int) float64{uneven, clustered, constant(0)} {
				checkStable(t, fmt.Sprint(decades, " decades"), banded(2+rng.IntN(30), diagonal, uneven))
			}
		}
	}
}

func TestMatrixWithGaps(t *testing.T) {
	frame := gaussian(seeded(), 80)
	want, _ := solved(t, symmetricFrom(70, func(i, j int) float64 { return frame.Col(j + 3)[i+3] }))
	if got, _ := solved(t, frame.Block(3, 73, 3, 73)); !slices.Equal(got, want) {
		t.Error("the stride changed the eigenvalues")
	}
}

func TestNumbersOutOfRangeAreErrors(t *testing.T) {
	for entry, want := range map[float64]error{math.NaN(): errNotFinite, math.Inf(-1): errNotFinite, math.MaxFloat64: errOverflow} {
		if _, _, err := Symmetric(t.Context(), symmetricFrom(3, func(int, int) float64 { return entry })); !errors.Is(err, want) {
			t.Errorf("entries %v: got %v, want %v", entry, err, want)
		}
	}
}

func TestSameBitsOnAnyNumberOfThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	a := gaussian(seeded(), 3*taskWidth+20)
	wantValues, wantVectors := solved(t, a)
	for _, threads := range []int{2, 5} {
		runtime.GOMAXPROCS(threads)
		if values, vectors := solved(t, a); !slices.Equal(values, wantValues) || !slices.Equal(vectors.Data, wantVectors.Data) {
			t.Errorf("%d threads give other bits than one", threads)
		}
	}
}

// expiring is a context that ends once it has been asked a number of times.
type expiring struct {
	context.Context
	left atomic.Int64
}

func (c *expiring) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellationAtAnyStage(t *testing.T) {
	a := gluedWilkinson(70, 21, 1e-8)
	for _, a := range []dense.Matrix{a, disguised(seeded(), a)} {
		for polls := int64(0); ; polls += 3 {
			ctx := &expiring{Context: t.Context()}
			ctx.left.Store(polls)
			values, _, err := Symmetric(ctx, clone(a))
			if ctx.left.Load() >= 0 {
				if err != nil || polls < int64(a.Rows) {
					t.Errorf("a whole run took %d polls and gave %v", polls, err)
				}
				break
			}
			if late := -ctx.left.Load(); !errors.Is(err, context.Canceled) || values != nil || late > 4 {
				t.Fatalf("after %d polls: got %v, %d polls late", polls, err, late)
			}
		}
	}
}

func BenchmarkSymmetric(b *testing.B) {
	for _, n := range []int{30, 300, 1500} {
		a := gaussian(seeded(), n)
		b.Run(fmt.Sprintf("n=%d/solver=gbflab", n), func(b *testing.B) {
			for b.Loop() {
				solved(b, a)
			}
		})
		b.Run(fmt.Sprintf("n=%d/solver=gonum", n), func(b *testing.B) {
			for b.Loop() {
				byGonum(b, a, true)
			}
		})
	}
}
