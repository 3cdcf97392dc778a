package graphio

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/internal/plural"
)

var errNilGraph = errors.New("the graph is nil")

// Column is a named signal, with a value for each node.
type Column struct {
	Name   string
	Values []float64
}

// WriteColumns writes CSV with the column node and the given ones, in node
// order. A value has the fewest digits that give it back exactly, and NaN is an
// empty cell. An id or a name that a spreadsheet would run as a formula, such as
// =A1, gets an apostrophe before it, which the readers take off again.
func WriteColumns(w io.Writer, g *graph.Graph, columns ...Column) error {
	if g == nil {
		return errNilGraph
	}
	header := []string{"node"}
	for _, c := range columns {
		if len(c.Values) != g.Len() {
			return fmt.Errorf("the column %q has %s, but the graph has %s", c.Name, plural.Count(len(c.Values), "value"), plural.Count(g.Len(), "node"))
		}
		header = append(header, c.Name)
	}
	out := newCSVWriter(w, header...)
	for v := 0; v < g.Len() && out.err == nil; v++ {
		out.text(g.ID(graph.Node(v)))
		for _, c := range columns {
			out.number(c.Values[v])
		}
		out.endRow()
	}
	return out.close()
}

// WriteLabels writes CSV with the columns node, label and score, in node order
// and spelled as by [WriteColumns]. A node whose label is empty has no score.
func WriteLabels(w io.Writer, g *graph.Graph, labels []string, scores []float64) error {
	if g == nil {
		return errNilGraph
	}
	if len(labels) != g.Len() || len(scores) != g.Len() {
		return fmt.Errorf("there are %s and %s, but the graph has %s", plural.Count(len(labels), "label"), plural.Count(len(scores), "score"), plural.Count(g.Len(), "node"))
	}
	out := newCSVWriter(w, "node", "label", "score")
	for v := 0; v < g.Len() && out.err == nil; v++ {
		out.text(g.ID(graph.Node(v)))
		if out.text(labels[v]); labels[v] == "" {
			out.text("")
		} else {
			out.number(scores[v])
		}
		out.endRow()
	}
	return out.close()
}

// WriteRanking writes distinct nodes as CSV with the columns rank, from 1, and node.
func WriteRanking(w io.Writer, g *graph.Graph, nodes []graph.Node) error {
	if g == nil {
		return errNilGraph
	}
	if err := g.Check(nodes); err != nil {
		return err
	}
	out := newCSVWriter(w, "rank", "node")
	for k, v := range nodes {
		out.number(float64(k + 1))
		out.text(g.ID(v))
		out.endRow()
	}
	return out.close()
}

// WriteEdges writes CSV with the columns source, target and weight, each edge
// once. A node with no edge gets a self-loop of weight 0, so that [ReadGraph]
// gives the same graph back.
func WriteEdges(w io.Writer, g *graph.Graph) error {
	if g == nil {
		return errNilGraph
	}
	out := newCSVWriter(w, "source", "target", "weight")
	edge := func(from, to graph.Node, weight float64) {
		out.text(g.ID(from))
		out.text(g.ID(to))
		out.number(weight)
		out.endRow()
	}
	for v := graph.Node(0); int(v) < g.Len() && out.err == nil; v++ {
		if g.Degree(v) == 0 {
			edge(v, v, 0)
		}
		for u, weight := range g.Neighbors(v) {
			if v < u {
				edge(v, u, weight)
			}
		}
	}
	return out.close()
}

// A csvWriter writes rows cell by cell, and keeps its first error.
type csvWriter struct {
	out *bufio.Writer
	row []byte // each cell with a comma after it
	err error
}

func newCSVWriter(w io.Writer, header ...string) *csvWriter {
	c := &csvWriter{out: bufio.NewWriter(w)}
	for _, name := range header {
		c.text(name)
	}
	c.endRow()
	return c
}

func (c *csvWriter) text(cell string) { c.row = append(append(c.row, idToCell(cell)...), ',') }

func (c *csvWriter) number(x float64) {
	if !math.IsNaN(x) {
		c.row = appendNumber(c.row, x)
	}
	c.row = append(c.row, ',')
}

func (c *csvWriter) endRow() {
	c.row[len(c.row)-1] = '\n'
	_, c.err = c.out.Write(c.row) // bufio repeats its first error
	c.row = c.row[:0]
}

func (c *csvWriter) close() error { return c.out.Flush() }

// appendNumber keeps exponents for very large and very small numbers.
func appendNumber(line []byte, x float64) []byte {
	if size := math.Abs(x); 1e-4 <= size && size < 1e15 {
		return strconv.AppendFloat(line, x, 'f', -1, 64)
	}
	return strconv.AppendFloat(line, x, 'g', -1, 64)
}
