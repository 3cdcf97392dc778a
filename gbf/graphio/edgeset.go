package graphio

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/internal/plural"
	"github.com/gbflab/gbflab/internal/table"
)

// maxIsolated bounds the nodes that a file may declare beyond those that its
// entries can name, so that memory follows the file's size.
const maxIsolated = 1_000_000

// A measure is what an edge's number means.
type measure string

const (
	unweighted measure = ""
	byWeight   measure = "weight"
	byLength   measure = "length"
)

// from describes where the numbers come from.
func (m measure) from(place string) string {
	switch m {
	case byWeight:
		return "weights from " + place
	case byLength:
		return "lengths from " + place + " (weight = 1/length)"
	}
	return "every weight 1"
}

// An edgeSet is a graph as a file of any format lists it.
type edgeSet struct {
	table.Notes
	description string // how the file was read
	part        string // of the file; see table.Table.Part
	measure     measure

	// The nodes have ids, or else there are size of them, which are numbered.
	ids    []string
	index  map[string]int32
	size   int
	coords [][]float64 // by node, or nil

	listings []listing
	// directed tells that the file says so, and mirrored that it lists each
	// undirected edge twice by its nature, as a matrix does.
	directed, mirrored bool
	loops, zeros       tally
}

// A listing is one mention of an edge.
type listing struct {
	low, high int32
	weight    float64
	line      int32
	reversed  bool // it leads from high to low
}

// newMatrixSet returns the set for a square matrix with no labels.
func newMatrixSet(rows, cols, entries int, options GraphOptions) (*edgeSet, error) {
	switch {
	case rows != cols:
		return nil, fmt.Errorf("the matrix has %s and %s, but an adjacency matrix is square", plural.Count(rows, "row"), plural.Count(cols, "column"))
	case rows == 0:
		return nil, fmt.Errorf("the matrix has no rows")
	case rows-2*entries > maxIsolated:
		return nil, fmt.Errorf("the matrix declares %d nodes for %d entries, which is past the limit of %d nodes with no edge", rows, entries, maxIsolated)
	}
	return &edgeSet{measure: options.measure(), size: rows, mirrored: true}, nil
}

// numbering describes the ids of a matrix with no labels.
func (o GraphOptions) numbering() string {
	if o.FromZero {
		return "nodes numbered from 0"
	}
	return "nodes numbered from 1"
}

// node returns the number of the node with an id, and adds it if it is new.
func (s *edgeSet) node(id string) int32 {
	v, known := s.index[id]
	if !known {
		if s.index == nil {
			s.index = map[string]int32{}
		}
		v = int32(len(s.ids))
		s.index[id], s.ids = v, append(s.ids, id)
	}
	return v
}

// add lists an edge with its number, which is finite.
func (s *edgeSet) add(from, to int32, x float64, line int) error {
	// A loop is dropped, so its number, often a length of 0, does not matter.
	if from == to {
		s.loops.add(line)
		return nil
	}
	weight := x
	switch {
	case s.measure == unweighted:
		weight = 1
	case x < 0:
		return table.Errorf(line, "the %s %v is negative; to keep the edges and leave their numbers out, give --unweighted", s.measure, x)
	case s.measure == byLength:
		if weight = 1 / x; math.IsInf(weight, 0) {
			return table.Errorf(line, "the length %v gives an infinite weight; merge the two nodes, or give a positive length", x)
		}
	case x == 0:
		s.zeros.add(line)
		return nil
	}
	s.listings = append(s.listings, listing{min(from, to), max(from, to), weight, int32(min(line, math.MaxInt32)), from > to})
	return nil
}

// addEntry lists a matrix's entry, of which 0 is no edge.
func (s *edgeSet) addEntry(row, col int32, x float64, line int) error {
	if x == 0 {
		return nil
	}
	return s.add(row, col, x, line)
}

// build returns the graph, and adds the warnings on what was merged or dropped.
func (s *edgeSet) build(options GraphOptions) (*graph.Graph, error) {
	if s.ids == nil && options.FromZero {
		for v := range s.size {
			s.ids = append(s.ids, strconv.Itoa(v))
		}
	}
	s.loops.warn(s, "dropped %s", "self-loop")
	s.zeros.warn(s, "dropped %s of weight 0", "edge")
	edges, err := s.merge(options.Merge)
	if err != nil {
		return nil, err
	}
	var g *graph.Graph
	if s.ids == nil {
		g, err = graph.New(s.size, edges)
	} else {
		g, err = s.buildNamed(edges)
	}
	if err != nil || s.coords == nil {
		return g, err
	}
	return g.WithCoords(s.coords)
}

// buildNamed also brings the coordinates into the graph's order.
func (s *edgeSet) buildNamed(edges []graph.Edge) (*graph.Graph, error) {
	var builder graph.Builder
	for _, id := range s.ids {
		builder.AddNode(id)
	}
	nodes, err := builder.Build()
	if err != nil {
		return nil, err
	}
	warnOfOddIDs(s, nodes)
	final, ids := make([]graph.Node, len(s.ids)), make([]string, len(s.ids))
	for k, id := range s.ids {
		final[k], _ = nodes.Node(id)
		ids[final[k]] = nodes.ID(final[k]) // a copy, which lets the file's text go
	}
	for k, e := range edges {
		edges[k].From, edges[k].To = final[e.From], final[e.To]
	}
	for k, position := range slices.Clone(s.coords) {
		s.coords[final[k]] = position
	}
	g, err := graph.New(len(ids), edges)
	if err != nil {
		return nil, err
	}
	return g.WithIDs(ids)
}
