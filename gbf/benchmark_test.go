package gbf_test

import (
	"fmt"
	"testing"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf"
	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/gbf/pum"
)

// These serve profiling. The comparisons with peers are in ../bench.

func benchmarkFit(b *testing.B, p gbf.Pipeline) {
	b.ReportAllocs()
	for b.Loop() {
		p.MustFit()
	}
}

func BenchmarkToolboxExample(b *testing.B) {
	g := datasets.Minnesota()
	benchmarkFit(b, gbf.On(g).Sample(datasets.MinnesotaSignal(), g.RandomNodes(200, 1)).Laplacian(graph.Normalized).
		Kernel(kernel.Spline(2, 0.001)).Partition(pum.Greedy(6).Overlap(8).Boundary(pum.Principal)))
}

func BenchmarkPlane(b *testing.B) {
	g := datasets.Sensor(100_000, 6, 1)
	on := func(samples int) gbf.Pipeline {
		return gbf.On(g).Sample(noise(g.Len(), 1), g.RandomNodes(samples, 1)).Kernel(kernel.Spline(2, 0.001))
	}
	for _, samples := range []int{100, 10_000, 50_000} {
		b.Run(fmt.Sprint("global/", samples), func(b *testing.B) { benchmarkFit(b, on(samples)) })
	}
	b.Run("diffusion", func(b *testing.B) { benchmarkFit(b, on(200).Kernel(kernel.Diffusion(10))) })
	b.Run("partitioned", func(b *testing.B) { benchmarkFit(b, on(10_000).Partition(pum.Greedy(100).Overlap(4))) })
}
