// Package stored passes problems between the benchmark's programs.
//
// A problem is a folder of arrays. The adjacency matrix is in compressed rows:
// "starts" and "neighbors" in int32, and "weights". "order" holds all nodes in a
// random order, in int32, and "values" the signal in that order. The samples are
// the first of these. A measured program runs in the folder, and finds the counts
// in the variables NODES and SAMPLES.
package stored

import (
	"errors"
	"os"
	"path/filepath"
	"strconv"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/internal/linalg/sparse"
)

// Write stores a graph with its signal.
func Write(dir string, g *graph.Graph, signal []float64) error {
	adjacency := g.Adjacency().(*sparse.Matrix)
	starts, order, values := make([]int32, g.Len()+1), g.RandomNodes(g.Len(), 1), make([]float64, g.Len())
	for k, v := range order {
		starts[k+1], values[k] = int32(adjacency.Ptr[k+1]), signal[v]
	}
	err := errors.Join(os.MkdirAll(dir, 0o750), WriteArray(dir, "starts", starts), WriteArray(dir, "neighbors", adjacency.Col),
		WriteArray(dir, "weights", adjacency.Val), WriteArray(dir, "order", order))
	if err != nil {
		return err
	}
	return WriteArray(dir, "values", values) // last, since it marks the folder as whole
}

// Nodes returns the size of the graph in a folder, and fails unless Write finished there.
func Nodes(dir string) (int, error) {
	info, err := os.Stat(filepath.Join(dir, "values"))
	if err != nil {
		return 0, err
	}
	return int(info.Size() / 8), nil
}

// Graph reads the matrix straight into a graph's own storage. By way of a list
// of edges, loading would take several times the memory, and could set the peak.
func Graph(dir string, nodes int) (*graph.Graph, error) {
	starts, err := ReadArray[int32](dir, "starts", nodes+1)
	if err != nil {
		return nil, err
	}
	g := new(graph.Graph)
	adjacency := g.Adjacency().(*sparse.Matrix)
	adjacency.Ptr = make([]int, len(starts))
	for v, start := range starts {
		adjacency.Ptr[v] = int(start)
	}
	if adjacency.Col, err = ReadArray[int32](dir, "neighbors", adjacency.Ptr[nodes]); err == nil {
		adjacency.Val, err = ReadArray[float64](dir, "weights", adjacency.Ptr[nodes])
	}
	return g, err
}

// Samples reads the first count samples.
func Samples(dir string, count int) (nodes []graph.Node, values []float64, err error) {
	if nodes, err = ReadArray[graph.Node](dir, "order", count); err == nil {
		values, err = ReadArray[float64](dir, "values", count)
	}
	return nodes, values, err
}

// Count returns the number in an environment variable, or 0 if it is not set.
func Count(variable string) int {
	number, _ := strconv.Atoi(os.Getenv(variable))
	return number
}
