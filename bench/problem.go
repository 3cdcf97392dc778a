package main

import (
	"fmt"
	"log"
	"math"
	"path/filepath"
	"runtime/debug"

	"github.com/gbflab/gbflab/bench/internal/stored"
)

// problem is a graph with samples, kept in a folder as package stored describes.
type problem struct {
	title, dir     string
	nodes, samples int
}

// problem returns the family's graph of the given size, with no samples. It is
// generated on first use, and kept in the cache folder.
func (s *suite) problem(f family, size int) (problem, error) {
	p := problem{title: f.title, dir: filepath.Join(s.cache, "problems", fmt.Sprint(f.name, "-", size))}
	var err error
	if p.nodes, err = stored.Nodes(p.dir); err == nil {
		return p, nil
	}
	log.Println("generating", p.dir)
	defer debug.FreeOSMemory()
	g, signal, err := f.generate(size)
	if err != nil {
		return problem{}, err
	}
	p.nodes = g.Len()
	return p, stored.Write(p.dir, g, signal)
}

// sampled returns the problem with that percentage of its nodes sampled.
func (p problem) sampled(percent float64) problem {
	p.samples = max(int(math.Round(percent/100*float64(p.nodes))), 1)
	return p
}

func (p problem) String() string {
	return fmt.Sprintf("%s, %s nodes, %.2g%% sampled", p.title, count(p.nodes), 100*float64(p.samples)/float64(p.nodes))
}

// truth returns the signal in node order.
func (p problem) truth() ([]float64, error) {
	nodes, values, err := stored.Samples(p.dir, p.nodes)
	if err != nil {
		return nil, err
	}
	truth := make([]float64, p.nodes)
	for k, v := range nodes {
		truth[v] = values[k]
	}
	return truth, nil
}

// rmse is the error of a fit on the nodes where the exact fit has a value. So a
// fit that leaves out one of those has the error NaN.
func rmse(fit, exact, truth []float64) float64 {
	sum, nodes := 0.0, 0.0
	for v, x := range fit {
		if !math.IsNaN(exact[v]) {
			sum, nodes = sum+(x-truth[v])*(x-truth[v]), nodes+1
		}
	}
	return math.Sqrt(sum / nodes)
}
