package graphio

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/internal/table"
)

// SampleOptions settles what a file of samples leaves open. A column is given
// by its name, in any letter case, or by its position, counting from 1.
type SampleOptions struct {
	// ID is the column of node ids.
	ID string
	// IDOptional lets the file lack the column ID, whose name may come from a
	// file of points. The ids are then found as if it were not set.
	IDOptional bool
	// Value is the column of the signal.
	Value string
}

// Samples holds a signal's known values, in the order of the file's rows:
// Values[k] is the value at Nodes[k]. The nodes are distinct and the values finite.
type Samples struct {
	Nodes  []graph.Node
	Values []float64
}

// ReadSamples reads a signal's values at some nodes of g. The name stands for
// the file in messages.
//
// Unless the options name them, the ids are in the column named node, id or the
// like, or else in the first; the signal is the column named value, or else the
// only numeric one beside ids and coordinates. A row with no value is skipped.
// It is an error if a node is not in g or has two different values, or if no
// row has a value.
func ReadSamples(r io.Reader, name string, g *graph.Graph, options SampleOptions) (Samples, Report, error) {
	if g == nil {
		return Samples{}, Report{}, errors.New("samples need a graph, but it is nil")
	}
	nodes := newNodeFinder(g)
	t, err := table.Read(r, func(cells []string) int { return options.scoreHeader(cells, nodes) })
	if err != nil {
		return Samples{}, Report{}, inFile(name, err)
	}
	columns, err := findSampleColumns(t, nodes, options)
	if err != nil {
		return Samples{}, Report{}, inFile(name, err)
	}
	samples, err := collectSamples(t, nodes, columns)
	if err != nil {
		return Samples{}, Report{}, inFile(name, err)
	}
	summary := fmt.Sprintf("%s; ids from %v, values from %v", count(len(samples.Nodes), "sample"), columns.id, columns.value)
	return samples, newReport(name, t, summary, columns.id, columns.value), nil
}

func collectSamples(t *table.Table, nodes nodeFinder, columns sampleColumns) (Samples, error) {
	values, err := t.Numbers(columns.value)
	if err != nil {
		return Samples{}, err
	}
	type reading struct {
		line  int
		value float64
	}
	seen := map[graph.Node]reading{}
	var samples Samples
	var missing, repeats tally
	k := 0
	for row := range t.Rows() {
		value := values[k]
		k++
		if math.IsNaN(value) {
			missing.add(row)
			continue
		}
		v, ok := nodes.find(row.Cell(columns.id))
		if !ok {
			return Samples{}, nodes.unknown(row, columns.id)
		}
		switch first, repeated := seen[v]; {
		case !repeated:
			seen[v] = reading{row.Line, value}
			samples.Nodes, samples.Values = append(samples.Nodes, v), append(samples.Values, value)
		case first.value == value:
			repeats.add(row)
		default:
			return Samples{}, table.Errorf(row.Line, "node %s has the value %v here and %v on line %d; "+
				"to average them, replace both rows by one with their mean, %.15g",
				table.Quote(nodes.graph.ID(v)), value, first.value, first.line, first.value/2+value/2)
		}
	}
	if len(samples.Nodes) == 0 {
		return Samples{}, table.Errorf(0, "there are no samples: no row has a value in %v", columns.value)
	}
	missing.warn(t, "skipped %s with no value", "row")
	repeats.warn(t, "skipped %s", "repeated sample")
	return samples, nil
}
