package graphio

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/gbflab/gbflab/gbf/graph"
)

// WriteSignal writes a signal on g as CSV with the columns node and value, in
// node order. A value has the fewest digits that give it back exactly, and NaN
// is an empty cell. An id that a spreadsheet would run as a formula, such as
// =A1, gets an apostrophe before it, which the readers take off again.
func WriteSignal(w io.Writer, g *graph.Graph, values []float64) error {
	if g == nil {
		return errors.New("a signal needs a graph, but it is nil")
	}
	if len(values) != g.Len() {
		return fmt.Errorf("the signal has %s, but the graph has %s", count(len(values), "value"), count(g.Len(), "node"))
	}
	out := bufio.NewWriter(w)
	if _, err := out.WriteString("node,value\n"); err != nil {
		return err
	}
	var line []byte
	for v, value := range values {
		line = append(line[:0], idToCell(g.ID(graph.Node(v)))...)
		line = append(line, ',')
		if !math.IsNaN(value) {
			line = appendNumber(line, value)
		}
		line = append(line, '\n')
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	return out.Flush()
}

// appendNumber keeps exponents for very large and very small numbers.
func appendNumber(line []byte, x float64) []byte {
	if size := math.Abs(x); 1e-4 <= size && size < 1e15 {
		return strconv.AppendFloat(line, x, 'f', -1, 64)
	}
	return strconv.AppendFloat(line, x, 'g', -1, 64)
}
