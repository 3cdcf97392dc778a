package dense

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func reportRate(b *testing.B, flops int) {
	b.ReportMetric(float64(flops)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
}

func dominant(rows, cols int) Matrix {
	m := New(rows, cols)
	fillDominant(m, rand.New(rand.NewPCG(1, 2)))
	return m
}

func BenchmarkProduct(b *testing.B) {
	for _, n := range []int{256, 512, 1024, 2048} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			c, left, right := dominant(n, n), dominant(n, n), dominant(n, n)
			for b.Loop() {
				if err := SubMulT(b.Context(), c, left, right); err != nil {
					b.Fatal(err)
				}
			}
			reportRate(b, 2*n*n*n)
		})
	}
}

// BenchmarkFront times the dense work on one front of a sparse factorisation.
func BenchmarkFront(b *testing.B) {
	for _, shape := range [][2]int{{20, 4}, {45, 11}, {90, 21}, {200, 48}, {500, 100}, {1500, 400}} {
		m, k := shape[0], shape[1]
		b.Run(fmt.Sprintf("%dx%d", m, k), func(b *testing.B) {
			a, panel, update := dominant(m, k), New(m, k), New(m-k, m-k)
			below := panel.Block(k, m, 0, k)
			for b.Loop() {
				copy(panel.Data, a.Data)
				if Factorize(b.Context(), panel) != nil || SubMulTLower(b.Context(), update, below, below) != nil {
					b.Fatal("the front failed")
				}
			}
			reportRate(b, k*k*k/3+(m-k)*k*m)
		})
	}
}
