package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/gbf/lagrange"
)

// The experiments of sections 4.1 and 4.2 of the local Lagrange paper.

var paperKernel = kernel.Spline(2, 0)

// sphere is the Fibonacci lattice, with the constant 1 known but at every so many points.
type sphere struct {
	points [][]float64
	theta  float64 // the least distance between two points
	values []float64
	known  []graph.Node
}

func newSphere(n, unknownEvery int) sphere {
	s := sphere{points: datasets.FibonacciSphere(n), theta: datasets.FibonacciSeparation(n), values: slices.Repeat([]float64{math.NaN()}, n)}
	for v := range n {
		if v%unknownEvery != 0 {
			s.values[v], s.known = 1, append(s.known, graph.Node(v))
		}
	}
	return s
}

func (s sphere) rule(inner float64) graph.Neighborhood {
	return graph.Within(inner * s.theta).GreatCircle(1)
}

// basis returns the local basis, or the full one for an outer radius of 0. Radii
// are multiples of θ.
func (s sphere) basis(inner, outer float64) (*lagrange.Basis, error) {
	g, err := s.rule(inner).Build(s.points)
	if err != nil {
		return nil, err
	}
	l, err := g.Laplacian(graph.Normalized)
	if err != nil {
		return nil, err
	}
	if outer == 0 {
		return lagrange.Full(l, paperKernel, s.known)
	}
	return lagrange.Radius(outer*s.theta).Build(g, l, paperKernel, s.known)
}

// sphereFigures prints Figures 1 to 3.
func sphereFigures() error {
	s := newSphere(1000, 3)
	fmt.Println("\nSphere, 1,000 points, every third unknown: radii in θ, MSE of a constant, largest local − full, density")
	for _, inner := range []float64{2, 3, 4} {
		var full *lagrange.Basis
		for _, outer := range []float64{0, 4, 6, 8, 10} {
			b, err := s.basis(inner, outer)
			if err != nil {
				return err
			}
			label := fmt.Sprint("outer ", outer)
			if outer == 0 {
				label, full = "full", b
			}
			gap, err := b.Distance(full)
			if err != nil {
				return err
			}
			fit, err := b.Interpolate(slices.Repeat([]float64{1}, b.Len()))
			if err != nil {
				return err
			}
			floats.AddConst(-1, fit)
			fmt.Printf("  inner %v  %-9s %.1e  %.1e  %.3f\n", inner, label, floats.Dot(fit, fit)/float64(len(fit)-b.Len()), gap, b.Density())
		}
	}
	return nil
}

// updating is a model on the sphere, with what it costs.
type updating struct {
	sphere
	model *lagrange.Model
	bytes float64
	rng   *rand.Rand
}

// updates is the number in one run: few enough to leave the density as it is.
func (u *updating) updates() int { return max(len(u.points)/200, 20) }

func liveBytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

func (u *updating) build() (err error) {
	u.model, err = lagrange.Radius(4*u.theta).Model(u.rule(2), graph.Normalized, paperKernel, u.points, u.values)
	return err
}

// update adds random points, every other one with a value.
func (u *updating) update() error {
	for i := range u.updates() {
		point := []float64{math.Asin(2*u.rng.Float64()-1) * 180 / math.Pi, 360*u.rng.Float64() - 180}
		if _, err := u.model.Add(point, []float64{1, math.NaN()}[i%2]); err != nil {
			return err
		}
	}
	return nil
}

// sphereScaling is Figure 4, and the growth of its times.
func sphereScaling(repeats int) error {
	fmt.Println("\nSphere, half known, inner radius 2θ, outer 4θ")
	var sizes []*updating
	var jobs []func() error
	for _, n := range []int{1000, 10_000, 100_000} {
		s := newSphere(n, 2)
		u, before := &updating{sphere: s, rng: rand.New(rand.NewPCG(1, 0))}, liveBytes()
		if err := u.build(); err != nil {
			return err
		}
		u.bytes = liveBytes() - before
		sizes, jobs = append(sizes, u), append(jobs, u.build, u.update)
	}
	seconds, err := interleave(repeats, jobs...)
	if err != nil {
		return err
	}
	for k, u := range sizes {
		seconds[2*k+1] /= float64(u.updates())
		fmt.Printf("  %6d points: local basis %6.3f s, %5.1f MB; one update %.2f ms", len(u.points), seconds[2*k], u.bytes/1e6, 1e3*seconds[2*k+1])
		if k < 2 {
			full, err := interleave(1, func() error {
				_, err := u.basis(2, 0)
				return err
			})
			if err != nil {
				return err
			}
			fmt.Printf("; full basis %.2f s", full[0])
		}
		fmt.Println()
	}
	time, memory, update, saving := seconds[4]/seconds[2], sizes[2].bytes/sizes[1].bytes, seconds[5]/seconds[3], seconds[4]/seconds[5]
	fmt.Printf("  at ten times the points: time %.1f× and memory %.1f× (target 12×: %s), an update %.2f× (target 1.5×: %s)\n",
		time, memory, verdict(max(time, memory) <= 12), update, verdict(update <= 1.5))
	fmt.Printf("  a rebuild takes %.0f× an update (target 1,000×: %s)\n", saving, verdict(saving >= 1000))
	return nil
}
