package graphio

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/gbflab/gbflab/internal/table"
)

// listedEdges reads a table with an edge in each row.
func listedEdges(t *table.Table, options GraphOptions) (*edgeSet, error) {
	if err := t.DropFootnotes(); err != nil {
		return nil, err
	}
	fromDictionaries := hasDictionaries(t)
	if first := t.Row(0); len(t.Columns) > 3 && t.HeaderLine == 0 && slices.ContainsFunc(first.Cells, isDictionary) {
		return nil, table.Errorf(first.Line, "there are more than two cells before the Python dictionary; if names hold spaces, save with delimiter=',' in NetworkX")
	}
	if fromDictionaries {
		spread, err := spreadDictionaries(t)
		if err != nil {
			return nil, err
		}
		spread.Notes, spread.Part = t.Notes, t.Part
		*t = *spread
	}
	columns, err := findEdgeColumns(t, options)
	if err != nil {
		return nil, err
	}
	set := &edgeSet{measure: columns.measure, directed: saysDirected(t), description: columns.String() + leftOut(t, columns.used())}
	var numbers []float64
	if columns.measure != unweighted {
		if numbers, err = t.Numbers(columns.number); err != nil {
			return nil, err
		}
	}
	if fromDictionaries {
		set.fillWeights(numbers)
	}
	if err := columns.collect(t, numbers, set); err != nil {
		return nil, err
	}
	if t.HeaderLine == 0 && len(set.ids) <= 2 && min(t.Len, len(t.Columns)) > 2 && options.Shape == DetectShape && len(options.Ends) == 0 {
		return nil, table.Errorf(0, "these %d rows of %d columns look like a matrix that is not square; if they are edges, give --graph-shape edges", t.Len, len(t.Columns))
	}
	if err := columns.checkGuesses(t, numbers, set, options); err != nil {
		return nil, err
	}
	if options.Header != DetectHeader || len(options.Ends) > 0 && t.HeaderLine != 0 || t.HeaderLine < 0 {
		return set, nil
	}
	return set, checkFirstLine(t, columns, set)
}

func (c edgeColumns) collect(t *table.Table, numbers []float64, set *edgeSet) error {
	numbered := holdWholeNumbers(t, c.from, c.to)
	set.listings = make([]listing, 0, t.Len)
	var skipped tally
	k := -1
	for row := range t.Rows() {
		// Such rows hold units, notes or R's spelling of an empty row.
		if k++; table.IsMissing(row.Cell(c.from)) && table.IsMissing(row.Cell(c.to)) {
			skipped.add(row.Line)
			continue
		}
		from, to, err := c.ends(row, numbered)
		if err != nil {
			return err
		}
		if k == t.Len-1 && isNamed(from, totalNames) && table.IsNumber(to) {
			return table.Errorf(row.Line, "%s looks like a row of totals; remove it, or move it up if it is an edge", table.Quote(from))
		}
		x := 1.0
		if numbers != nil {
			if x = numbers[k]; math.IsNaN(x) && from != to {
				return table.Errorf(row.Line, "the edge has no %s: %v holds %s", c.measure, c.number, table.Quote(row.Cell(c.number)))
			}
		}
		if err := set.add(set.node(from), set.node(to), x, row.Line); err != nil {
			return err
		}
	}
	if skipped.rows == t.Len {
		return table.Errorf(0, "there are no edges: %v and %v hold no nodes", c.from, c.to)
	}
	skipped.warn(set, "skipped %s with no node at either end", "row")
	return nil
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
		if cell == "{}" || strings.HasPrefix(cell, "{'") {
			return "", "", table.Errorf(row.Line, "%s is an edge's attributes, not a node; save a NetworkX adjacency list again with write_edgelist", table.Quote(cell))
		}
	}
	return ids[0], ids[1], nil
}

var directedComment = regexp.MustCompile(`(?i)^[#% ]*(directed|asym)\b`)

// saysDirected looks at the first comment of SNAP and KONECT, and at Gephi's column Type.
func saysDirected(t *table.Table) bool {
	if k := slices.IndexFunc(t.Columns, func(c table.Column) bool { return strings.EqualFold(c.Name, "type") }); k >= 0 {
		for row := range t.Rows() {
			if strings.EqualFold(row.Cell(t.Columns[k]), "directed") {
				return true
			}
		}
	}
	return directedComment.MatchString(t.FirstLine)
}

// checkFirstLine uses the graph to test the guess that the first line is, or is
// not, a header: ids come back further down, and column names do not.
func checkFirstLine(t *table.Table, columns edgeColumns, set *edgeSet) error {
	const ambiguous = "%s and %s may be column names or an edge; give --header yes or --header no"
	if t.HeaderLine > 0 {
		from, to := columns.from.Name, columns.to.Name
		_, hasFrom := set.index[from]
		_, hasTo := set.index[to]
		plain := key(from) == "source" && key(to) == "target" || key(from) == "from" && key(to) == "to"
		if pandas := from == "0" && to == "1" && isIndex(t, t.Columns[0]); !plain && !pandas && (hasFrom || hasTo) {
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
