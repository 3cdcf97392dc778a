package graphio

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"math"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/internal/table"
)

// GraphOptions settles what a graph's file leaves open. A column is given by
// its name, in any letter case, or by its position, counting from 1.
type GraphOptions struct {
	// Weight is the column that gives each edge's closeness.
	Weight string
	// Length is the column that gives each edge's length, 1/weight. At most one
	// of Weight and Length may be set.
	Length string
}

// ReadGraph reads an edge list. The name stands for the file in messages.
//
// An edge's ends are in the columns named source and target, from and to, or
// the like, and otherwise in the first two. Unless the options name a column,
// one named weight, or a third with no name, gives the weights, and one named
// like a length, distance or cost gives the lengths. Otherwise edges weigh 1.
//
// An edge may be listed more than once, in either direction, if its weights
// agree. Self-loops are dropped. Nodes are ordered as by [graph.Builder].
func ReadGraph(r io.Reader, name string, options GraphOptions) (*graph.Graph, Report, error) {
	if options.Weight != "" && options.Length != "" {
		return nil, Report{}, errors.New("an edge has a weight column or a length column, not both")
	}
	t, err := table.Read(r, table.Options{Score: options.scoreHeader})
	if err != nil {
		return nil, Report{}, inFile(name, err)
	}
	columns, err := findEdgeColumns(t, options)
	if err != nil {
		return nil, Report{}, inFile(name, err)
	}
	g, err := buildGraph(t, columns)
	if err != nil {
		return nil, Report{}, inFile(name, err)
	}
	warnOfOddIDs(t, g)
	summary := fmt.Sprintf("%s, %s; %v", count(g.Len(), "node"), count(g.NumEdges(), "edge"), columns)
	return g, newReport(name, t, summary, columns.used()...), nil
}

func buildGraph(t *table.Table, columns edgeColumns) (*graph.Graph, error) {
	var numbers []float64
	if columns.measure != unweighted {
		var err error
		if numbers, err = t.Numbers(columns.number); err != nil {
			return nil, err
		}
	}

	numbered := holdWholeNumbers(t, columns.from, columns.to)
	var builder graph.Builder
	var loops, zeros tally
	added := 0
	for k, row := range columns.edgeRows(t) {
		from, to, err := columns.ends(row, numbered)
		if err != nil {
			return nil, err
		}
		if k == t.Len-1 && isNamed(from, totalNames) && table.IsNumber(to) {
			return nil, table.Errorf(row.Line, "%s looks like a row of totals; remove it, or move it up if it is an edge", table.Quote(from))
		}
		weight := 1.0
		// A loop is dropped, so its number, often a length of 0, does not matter.
		if numbers != nil && from != to {
			if weight, err = columns.weight(row, numbers[k]); err != nil {
				return nil, err
			}
		}
		if from == to {
			loops.add(row.Line)
		} else if weight == 0 {
			zeros.add(row.Line)
		}
		builder.AddEdge(from, to, weight)
		added++
	}
	if added == 0 {
		return nil, table.Errorf(0, "there are no edges: %v and %v hold no nodes", columns.from, columns.to)
	}
	g, err := builder.Build()
	if err != nil {
		return nil, locate(t, columns, err)
	}

	if added < t.Len {
		t.Warnf("skipped %s with no node at either end", count(t.Len-added, "row"))
	}
	loops.warn(t, "dropped %s", "self-loop")
	zeros.warn(t, "dropped %s of weight 0", "edge")
	if repeats := added - loops.rows - zeros.rows - g.NumEdges(); repeats > 0 {
		t.Warnf("found %s; an edge counts once, whatever its direction", count(repeats, "repeated edge"))
	}
	return g, checkFirstLine(t, columns, g)
}

// edgeRows yields the rows that name a node, each with its number in t. The
// others hold units, notes or R's spelling of an empty row.
func (c edgeColumns) edgeRows(t *table.Table) iter.Seq2[int, table.Row] {
	return func(yield func(int, table.Row) bool) {
		k := 0
		for row := range t.Rows() {
			if (!table.IsMissing(row.Cell(c.from)) || !table.IsMissing(row.Cell(c.to))) && !yield(k, row) {
				return
			}
			k++
		}
	}
}

// ends returns the ids in a row.
func (c edgeColumns) ends(row table.Row, numbered bool) (from, to string, err error) {
	var ids [2]string
	for k, column := range [2]table.Column{c.from, c.to} {
		cell := row.Cell(column)
		if ids[k] = readID(cell, numbered); ids[k] == "" {
			return "", "", table.Errorf(row.Line, "the edge lacks a node: %v holds %s; if this row is a note or a total, remove it",
				column, table.Quote(cell))
		}
	}
	return ids[0], ids[1], nil
}

// weight converts the number in a row.
func (c edgeColumns) weight(row table.Row, x float64) (float64, error) {
	cell := row.Cell(c.number)
	switch {
	case math.IsNaN(x):
		return 0, table.Errorf(row.Line, "the edge has no %s: %v holds %s", c.measure, c.number, table.Quote(cell))
	case x < 0:
		return 0, table.Errorf(row.Line, "the %s %s is negative", c.measure, cell)
	case c.measure == byWeight:
		return x, nil
	case math.IsInf(1/x, 0):
		return 0, table.Errorf(row.Line, "the length %s gives an infinite weight; merge the two nodes, or give a positive length", cell)
	}
	return 1 / x, nil
}

// locate turns the edge numbers in an error into lines.
func locate(t *table.Table, columns edgeColumns, err error) error {
	bad, ok := errors.AsType[*graph.EdgeError](err)
	if !ok {
		return err
	}
	var lines []int
	for _, row := range columns.edgeRows(t) {
		lines = append(lines, row.Line)
	}
	if bad.Earlier < 0 {
		return table.Errorf(lines[bad.Index], "%s", bad.Reason)
	}
	return table.Errorf(lines[bad.Index], "%s, on line %d and here; the graph is undirected, so give each edge one weight",
		bad.Reason, lines[bad.Earlier])
}

// checkFirstLine uses the graph to test the guess that the first line is, or is
// not, a header: ids come back further down, and column names do not.
func checkFirstLine(t *table.Table, columns edgeColumns, g *graph.Graph) error {
	const ambiguous = "%s and %s may be column names or an edge; name these columns source and target in a header"
	if t.HeaderLine > 0 {
		from, to := columns.from.Name, columns.to.Name
		_, hasFrom := g.Node(from)
		_, hasTo := g.Node(to)
		if plain := key(from) == "source" && key(to) == "target" || key(from) == "from" && key(to) == "to"; !plain && (hasFrom || hasTo) {
			return table.Errorf(t.HeaderLine, ambiguous, table.Quote(from), table.Quote(to))
		}
		return nil
	}

	first := t.Row(0)
	from, to := first.Cell(columns.from), first.Cell(columns.to)
	if t.Len == 1 || table.IsNumber(from) && table.IsNumber(to) || columns.measure != unweighted {
		return nil
	}
	for row := range t.Rows() {
		a, b := row.Cell(columns.from), row.Cell(columns.to)
		if row.Line != first.Line && (a == from || a == to || b == from || b == to) {
			return nil
		}
	}
	return table.Errorf(first.Line, ambiguous, table.Quote(from), table.Quote(to))
}
