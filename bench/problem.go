package main

import (
	"encoding/binary"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf/graph"
)

// A problem is a folder of little-endian float64 arrays: "size" holds n,
// "edges" holds pairs of node indices, and "samples" pairs of index and value.

// sensorProblem returns a 6-neighbour graph in the plane, with samples of a smooth signal.
func sensorProblem(n, samples int) (g *graph.Graph, nodes []graph.Node, values []float64) {
	g = datasets.Sensor(n, 6, 1)
	nodes = g.RandomNodes(samples, 1)
	for _, v := range nodes {
		at := g.Coords(v)
		values = append(values, math.Sin(6*at[0])*math.Cos(4*at[1]))
	}
	return g, nodes, values
}

func writeProblem(dir string, n, count int) error {
	g, nodes, values := sensorProblem(n, count)
	var edges, samples []float64
	for e := range g.Edges() {
		edges = append(edges, float64(e.From), float64(e.To))
	}
	for k, v := range nodes {
		samples = append(samples, float64(v), values[k])
	}
	return errors.Join(writeArray(dir, "size", []float64{float64(n)}), writeArray(dir, "edges", edges), writeArray(dir, "samples", samples))
}

func readProblem(dir string) (g *graph.Graph, nodes []graph.Node, values []float64, err error) {
	size, err1 := readArray(dir, "size")
	pairs, err2 := readArray(dir, "edges")
	samples, err3 := readArray(dir, "samples")
	if err := errors.Join(err1, err2, err3); err != nil {
		return nil, nil, nil, err
	}
	edges := make([]graph.Edge, 0, len(pairs)/2)
	for pair := range slices.Chunk(pairs, 2) {
		edges = append(edges, graph.Edge{From: graph.Node(pair[0]), To: graph.Node(pair[1]), Weight: 1})
	}
	for sample := range slices.Chunk(samples, 2) {
		nodes, values = append(nodes, graph.Node(sample[0])), append(values, sample[1])
	}
	g, err = graph.New(int(size[0]), edges)
	return g, nodes, values, err
}

func writeArray(dir, name string, x []float64) error {
	data, err := binary.Append(nil, binary.LittleEndian, x)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, name), data, 0o600)
}

func readArray(dir, name string) ([]float64, error) {
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		return nil, err
	}
	x := make([]float64, len(data)/8)
	_, err = binary.Decode(data, binary.LittleEndian, x)
	return x, err
}
