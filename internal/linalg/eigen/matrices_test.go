package eigen

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gbflab/gbflab/internal/linalg/dense"
)

// symmetricFrom calls entry once for each i ≥ j.
func symmetricFrom(n int, entry func(i, j int) float64) dense.Matrix {
	a := dense.New(n, n)
	for j := range n {
		for i := j; i < n; i++ {
			a.Col(j)[i] = entry(i, j)
			a.Col(i)[j] = a.Col(j)[i]
		}
	}
	return a
}

func gaussian(rng *rand.Rand, n int) dense.Matrix {
	return symmetricFrom(n, func(int, int) float64 { return rng.NormFloat64() })
}

// banded returns a tridiagonal matrix, in which below(i) joins i−1 and i.
func banded(n int, diagonal, below func(i int) float64) dense.Matrix {
	return symmetricFrom(n, func(i, j int) float64 {
		switch i - j {
		case 0:
			return diagonal(i)
		case 1:
			return below(i)
		}
		return 0
	})
}

// laplacian returns D − A for the weights between i > j.
func laplacian(n int, weight func(i, j int) float64) dense.Matrix {
	a := dense.New(n, n)
	for j := range n {
		for i := j + 1; i < n; i++ {
			w := weight(i, j)
			a.Col(j)[i], a.Col(i)[j] = -w, -w
			a.Col(i)[i] += w
			a.Col(j)[j] += w
		}
	}
	return a
}

// gluedWilkinson chains copies of Wilkinson's matrix of the given odd size.
func gluedWilkinson(n, size int, glue float64) dense.Matrix {
	return banded(n,
		func(i int) float64 { return math.Abs(float64(i%size - size/2)) },
		func(i int) float64 { return oneIf(i%size != 0) + glue*oneIf(i%size == 0) })
}

// disguised returns a full matrix with the eigenvalues of a.
func disguised(rng *rand.Rand, a dense.Matrix) dense.Matrix {
	for range 3 {
		v := tabulate(a.Rows, func(int) float64 { return rng.NormFloat64() })
		dense.Scale(v, math.Sqrt(2/dense.Dot(v, v)))
		av := tabulate(a.Rows, func(j int) float64 { return dense.Dot(a.Col(j), v) })
		vav := dense.Dot(v, av)
		a = symmetricFrom(a.Rows, func(i, j int) float64 { return a.Col(j)[i] - v[i]*av[j] - av[i]*v[j] + vav*v[i]*v[j] })
	}
	return a
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

func constant(value float64) func(int) float64 { return func(int) float64 { return value } }

func tabulate(n int, entry func(k int) float64) []float64 {
	values := make([]float64, n)
	for k := range values {
		values[k] = entry(k)
	}
	return values
}

func clone(a dense.Matrix) dense.Matrix {
	a.Data = slices.Clone(a.Data)
	return a
}

// example is a matrix, with its k-th eigenvalue in some order if that is known.
type example struct {
	name       string
	a          dense.Matrix
	eigenvalue func(k int) float64
}

// graphExamples returns Laplacians of side² nodes whose spectra have closed forms.
func graphExamples(side int) []example {
	n := side * side
	size := float64(n)
	pathValue := func(k, nodes int) float64 { return 2 - 2*math.Cos(math.Pi*float64(k)/float64(nodes)) }
	return []example{
		{"complete", laplacian(n, func(int, int) float64 { return 1 }), func(k int) float64 { return size * oneIf(k > 0) }},
		{"star", laplacian(n, func(_, j int) float64 { return oneIf(j == 0) }),
			func(k int) float64 { return oneIf(k > 1) + size*oneIf(k == 1) }},
		{"path", laplacian(n, func(i, j int) float64 { return oneIf(i == j+1) }), func(k int) float64 { return pathValue(k, n) }},
		{"ring", laplacian(n, func(i, j int) float64 { return oneIf(i == j+1 || i-j == n-1) }),
			func(k int) float64 { return pathValue(2*k, n) }},
		{"grid", laplacian(n, func(i, j int) float64 { return oneIf(i == j+side || i == j+1 && i%side > 0) }),
			func(k int) float64 { return pathValue(k/side, side) + pathValue(k%side, side) }},
		{"cliques", laplacian(n, func(i, j int) float64 { return oneIf(i/side == j/side) }),
			func(k int) float64 { return float64(side) * oneIf(k >= side) }},
		{"interleaved paths", laplacian(n, func(i, j int) float64 { return oneIf(i == j+side) }),
			func(k int) float64 { return pathValue(k/side, side) }},
	}
}

// examples returns hard matrices with side² rows, for side ≥ 2.
func examples(rng *rand.Rand, side int) []example {
	n := side * side
	size := float64(n)
	falling := func(decades float64) func(int) float64 {
		return func(i int) float64 { return math.Pow(10, -decades*float64(i)/size) }
	}
	rising := func(i int) float64 { return falling(100)(n - i) }
	scattered := func(int) float64 { return math.Pow(10, 16*rng.Float64()-8) }
	clustered := func(k int) float64 { return float64(k%3) + 1e-15*float64(k) }
	zigzag := func(k int) float64 { return float64(k*k%7 - 3) }
	return append(graphExamples(side), []example{
		{"zero", dense.New(n, n), constant(0)},
		{"diagonal", banded(n, zigzag, constant(0)), zigzag},
		{"ones", symmetricFrom(n, func(int, int) float64 { return 1 }), func(k int) float64 { return size * oneIf(k == 0) }},
		{"Clement", banded(n, constant(0), func(i int) float64 { return math.Sqrt(float64(i * (n - i))) }),
			func(k int) float64 { return float64(2*k - n + 1) }},
		{"clusters", disguised(rng, banded(n, clustered, constant(0))), clustered},
		{"geometric spectrum", disguised(rng, banded(n, falling(20), constant(0))), falling(20)},
		{"Gaussian", gaussian(rng, n), nil},
		{"nearly the identity", banded(n, constant(1), constant(3e-15)), nil},
		{"Wilkinson", gluedWilkinson(n, n|1, 0), nil},
		{"glued Wilkinson, 1e-4", gluedWilkinson(n, 21, 1e-4), nil},
		{"glued Wilkinson, 1e-8", gluedWilkinson(n, 21, 1e-8), nil},
		{"glued Wilkinson, 1e-14", gluedWilkinson(n, 21, 1e-14), nil},
		{"glued Wilkinson, full", disguised(rng, gluedWilkinson(n, 21, 1e-10)), nil},
		{"graded down", banded(n, falling(320), falling(320)), nil},
		{"graded up", banded(n, rising, rising), nil},
		{"graded, no diagonal", banded(n, constant(0), falling(60)), nil},
		{"graded, full", symmetricFrom(n, func(i, j int) float64 { return rng.NormFloat64() * falling(160)(i+j) }), nil},
		{"Hilbert", symmetricFrom(n, func(i, j int) float64 { return 1 / float64(i+j+1) }), nil},
		{"scattered path", laplacian(n, func(i, j int) float64 { return oneIf(i == j+1) * scattered(i) }), nil},
		{"scattered graph", laplacian(n, func(i, _ int) float64 { return oneIf(rng.IntN(n) < 5) * scattered(i) }), nil},
	}...)
}
