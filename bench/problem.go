package main

import (
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"runtime/debug"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/internal/linalg/sparse"
)

// problem is a graph with samples, kept in a folder of arrays.
//
// The adjacency matrix is in compressed rows: "starts" and "neighbors" in int32,
// and "weights". "order" holds all nodes in a random order, in int32, and
// "values" the signal in that order. The samples are the first of these.
// A measured program runs in the folder, and finds the counts in NODES and SAMPLES.
type problem struct {
	title, dir     string
	nodes, samples int
}

// problem returns the family's graph of the given size, with no samples. It is
// generated on first use, and kept in the cache folder.
func (s *suite) problem(f family, size int) (problem, error) {
	p := problem{title: f.title, dir: filepath.Join(s.cache, "problems", fmt.Sprint(f.name, "-", size))}
	last := filepath.Join(p.dir, "values")
	if _, err := os.Stat(last); err != nil {
		log.Println("generating", p.dir)
		g, signal, err := f.generate(size)
		if err == nil {
			err = writeProblem(p.dir, g, signal)
		}
		if err != nil {
			return problem{}, err
		}
		debug.FreeOSMemory()
	}
	info, err := os.Stat(last)
	if err != nil {
		return problem{}, err
	}
	p.nodes = int(info.Size() / 8)
	return p, nil
}

func writeProblem(dir string, g *graph.Graph, signal []float64) error {
	adjacency := g.Adjacency().(*sparse.Matrix)
	starts, order, values := make([]int32, g.Len()+1), g.RandomNodes(g.Len(), 1), make([]float64, g.Len())
	for k, v := range order {
		starts[k+1], values[k] = int32(adjacency.Ptr[k+1]), signal[v]
	}
	err := errors.Join(os.MkdirAll(dir, 0o750), writeArray(dir, "starts", starts), writeArray(dir, "neighbors", adjacency.Col),
		writeArray(dir, "weights", adjacency.Val), writeArray(dir, "order", order))
	if err != nil {
		return err
	}
	return writeArray(dir, "values", values) // last, since it marks the folder as whole
}

// sampled returns the problem with that percentage of its nodes sampled.
func (p problem) sampled(percent float64) problem {
	p.samples = max(int(math.Round(percent/100*float64(p.nodes))), 1)
	return p
}

func (p problem) String() string {
	return fmt.Sprintf("%s, %s nodes, %.2g%% sampled", p.title, count(p.nodes), 100*float64(p.samples)/float64(p.nodes))
}

// graph reads the matrix straight into a graph's own storage. By way of a list
// of edges, loading would take several times the memory, and could set the peak.
func (p problem) graph() (*graph.Graph, error) {
	starts, err := readArray[int32](p.dir, "starts", p.nodes+1)
	if err != nil {
		return nil, err
	}
	g := new(graph.Graph)
	adjacency := g.Adjacency().(*sparse.Matrix)
	adjacency.Ptr = make([]int, len(starts))
	for v, start := range starts {
		adjacency.Ptr[v] = int(start)
	}
	if adjacency.Col, err = readArray[int32](p.dir, "neighbors", adjacency.Ptr[p.nodes]); err == nil {
		adjacency.Val, err = readArray[float64](p.dir, "weights", adjacency.Ptr[p.nodes])
	}
	return g, err
}

func (p problem) readSamples() (nodes []graph.Node, values []float64, err error) {
	if nodes, err = readArray[graph.Node](p.dir, "order", p.samples); err == nil {
		values, err = readArray[float64](p.dir, "values", p.samples)
	}
	return nodes, values, err
}

// truth returns the signal in node order.
func (p problem) truth() ([]float64, error) {
	nodes, values, err := p.sampled(100).readSamples()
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
