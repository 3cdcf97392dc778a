package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/gbflab/gbflab/internal/linalg/dense"
)

// product times C −= A·Bᵀ. gonum is timed with B stored both ways, and is given
// the better time.
func product(repeats int) error {
	fmt.Println("\nDense product, all threads")
	for _, n := range []int{256, 1024} {
		rng := rand.New(rand.NewPCG(1, 0))
		a, b, transposed, ours := dense.New(n, n), dense.New(n, n), dense.New(n, n), dense.New(n, n)
		for i := range a.Data {
			a.Data[i], b.Data[i] = rng.NormFloat64(), rng.NormFloat64()
			transposed.Col(i % n)[i/n] = b.Data[i]
		}
		// gonum is row-major, so it sees each matrix transposed: Cᵀ −= B·Aᵀ.
		rowMajor := func(m dense.Matrix) blas64.General { return blas64.General{Rows: n, Cols: n, Stride: n, Data: m.Data} }
		theirs := dense.New(n, n)
		// Each size does the same work in all, so that none is too short to time.
		calls := (1 << 30) / (n * n * n)
		batch := func(call func() error) func() error {
			return func() (err error) {
				for i := 0; i < calls && err == nil; i++ {
					err = call()
				}
				return err
			}
		}
		gonum := func(op blas.Transpose, b dense.Matrix) func() error {
			return batch(func() error {
				blas64.Gemm(op, blas.NoTrans, -0.5, rowMajor(b), rowMajor(a), 1, rowMajor(theirs))
				return nil
			})
		}
		seconds, err := interleave(repeats,
			batch(func() error { return dense.SubMulT(context.Background(), ours, a, b) }),
			gonum(blas.Trans, b), gonum(blas.NoTrans, transposed))
		if err != nil {
			return err
		}
		if !floats.EqualApprox(ours.Data, theirs.Data, 1e-9) {
			return errors.New("the two products differ")
		}
		gigaflops, best := 2e-9*float64(calls*n*n*n), min(seconds[1], seconds[2])
		fmt.Printf("  n = %-5d gbflab %5.1f GFLOP/s   gonum %5.1f GFLOP/s   %.1f× (target 4×: %s)\n",
			n, gigaflops/seconds[0], gigaflops/best, best/seconds[0], verdict(best >= 4*seconds[0]))
	}
	return nil
}
