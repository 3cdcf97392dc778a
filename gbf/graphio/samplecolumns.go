package graphio

import (
	"slices"
	"strings"

	"github.com/gbflab/gbflab/internal/table"
)

type sampleColumns struct{ id, value table.Column }

func (o SampleOptions) scoreHeader(cells []string, nodes nodeFinder) int {
	score := 0
	if mentions(cells, o.ID) || slices.ContainsFunc(cells, func(cell string) bool { return isNamed(cell, idNames) }) {
		score++
	}
	if mentions(cells, o.Value) || mentions(cells, "value") {
		score++
	}
	// A lone known word may be a node's id, or a note on a sample.
	if score == 1 && (nodes.has(cells[0]) || table.IsNumber(cells[0])) {
		return 0
	}
	return score
}

func findSampleColumns(t *table.Table, nodes nodeFinder, options SampleOptions) (c sampleColumns, err error) {
	values := t.Select(func(column table.Column) bool { return strings.EqualFold(column.Name, "value") })
	if options.Value != "" {
		if c.value, err = t.Find(options.Value); err != nil {
			return c, err
		}
		values = []table.Column{c.value}
	}
	if options.ID != "" {
		c.id, err = t.Find(options.ID)
	}
	if options.ID == "" || err != nil && options.IDOptional {
		c.id, err = findIDColumn(t, nodes, values)
	}
	if err != nil {
		return c, err
	}
	if len(values) == 0 {
		values = signalCandidates(t, c.id)
	}

	switch {
	case len(values) == 0:
		return c, table.Errorf(t.HeaderLine, "no column is clearly the signal; choose one with --value from %s", table.List(t.Columns))
	case len(values) > 1:
		return c, table.Errorf(t.HeaderLine, "several columns may be the signal; choose one with --value from %s", table.List(values))
	case values[0] == c.id:
		return c, table.Errorf(t.HeaderLine, "%v cannot hold both the ids and the values", c.id)
	}
	c.value = values[0]
	if nodes.has(c.id.Name) && options.scoreHeader([]string{c.id.Name, c.value.Name}, nodes) == 0 {
		return c, table.Errorf(t.HeaderLine, "%s is a node, but %s is not a number; if this line is the header, name the columns node and value",
			table.Quote(c.id.Name), table.Quote(c.value.Name))
	}
	return c, nil
}

// findIDColumn chooses among the columns that are not the signal.
func findIDColumn(t *table.Table, nodes nodeFinder, values []table.Column) (table.Column, error) {
	others := t.Select(func(c table.Column) bool { return !slices.Contains(values, c) })
	if len(others) == 0 {
		return table.Column{}, table.Errorf(t.HeaderLine, "samples need a column of node ids beside %s", table.List(values))
	}
	named := func(keys ...string) []table.Column {
		return slices.DeleteFunc(slices.Clone(others), func(c table.Column) bool { return !isNamed(c.Name, keys) })
	}
	candidates := named("node")
	if len(candidates) == 0 {
		candidates = named(idNames...)
	}
	if len(candidates) == 0 {
		// An index may hold the ids, or only number the rows.
		if candidates = others[:1]; isIndex(t, others[0]) && len(t.Columns) > 2 {
			candidates = others[:min(2, len(others))]
		}
	}
	if len(candidates) == 1 {
		return candidates[0], nil
	}

	// The graph tells a column of ids from one of labels, unless both fit it.
	best, most := candidates, 0
	for _, c := range candidates {
		known := 0
		for row := range t.Rows() {
			if nodes.has(row.Cell(c)) {
				known++
			}
		}
		if known > most {
			best, most = []table.Column{c}, known
		} else if known == most && known > 0 {
			best = append(best, c)
		}
	}
	if len(best) > 1 {
		return table.Column{}, table.Errorf(t.HeaderLine, "several columns may hold the node ids; choose one with --id from %s", table.List(best))
	}
	return best[0], nil
}

// signalCandidates returns the columns that may be the signal where none is
// named so. One number is enough to count, or a slip in the real signal would
// hand its place to another column.
func signalCandidates(t *table.Table, id table.Column) []table.Column {
	others := t.Select(func(c table.Column) bool { return c != id && !isIndex(t, c) })
	if len(others) == 1 {
		return others
	}
	return slices.DeleteFunc(others, func(c table.Column) bool {
		return !c.HasNumber || isNamed(c.Name, coordinateNames) || isNamed(c.Name, idNames)
	})
}
