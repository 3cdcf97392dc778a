package datasets_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/gbflab/gbflab/datasets"
)

func TestFibonacciSphere(t *testing.T) {
	const n = 500
	points := datasets.FibonacciSphere(n)
	if len(points) != n || len(datasets.FibonacciSphere(-1)) != 0 {
		t.Fatalf("got %d points, want %d, and none for a negative size", len(points), n)
	}
	for i, point := range points {
		z, angle := 1-float64(2*i+1)/n, float64(i)*math.Pi*(3-math.Sqrt(5))
		want := []float64{z, math.Cos(angle), math.Sin(angle)}
		lat, lon := point[0]*math.Pi/180, point[1]*math.Pi/180
		if !floats.EqualApprox([]float64{math.Sin(lat), math.Cos(lon), math.Sin(lon)}, want, 1e-10) || math.Abs(point[1]) > 180 {
			t.Fatalf("point %d is at %v", i, point)
		}
	}
}

func TestFibonacciSeparation(t *testing.T) {
	const radian = math.Pi / 180
	for _, n := range []int{-1, 0, 1, 2, 3, 10, 300} {
		points, want := datasets.FibonacciSphere(n), math.Inf(1)
		for i, p := range points {
			for _, q := range points[:i] {
				a, b := p[0]*radian, q[0]*radian
				want = min(want, math.Acos(math.Sin(a)*math.Sin(b)+math.Cos(a)*math.Cos(b)*math.Cos((p[1]-q[1])*radian)))
			}
		}
		if got := datasets.FibonacciSeparation(n); !scalar.EqualWithinAbs(got, want, 1e-12) {
			t.Errorf("%d points: got %v, want %v", n, got, want)
		}
	}
}
