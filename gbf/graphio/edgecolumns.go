package graphio

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gbflab/gbflab/internal/table"
)

// maxUnnamedColumns allows two ends, a weight and a time. A wider file with no
// header is more likely a matrix or a list of neighbours.
const maxUnnamedColumns = 4

// A measure is what an edge's number means.
type measure string

const (
	unweighted measure = ""
	byWeight   measure = "weight"
	byLength   measure = "length"
)

type edgeColumns struct {
	from, to, number table.Column
	measure          measure
}

func (c edgeColumns) used() []table.Column {
	if c.measure == unweighted {
		return []table.Column{c.from, c.to}
	}
	return []table.Column{c.from, c.to, c.number}
}

func (c edgeColumns) String() string {
	ends := fmt.Sprintf("ends from %v and %v, ", c.from, c.to)
	switch c.measure {
	case byWeight:
		return ends + fmt.Sprintf("weights from %v", c.number)
	case byLength:
		return ends + fmt.Sprintf("lengths from %v (weight = 1/length)", c.number)
	default:
		return ends + "every weight 1"
	}
}

func (o GraphOptions) scoreHeader(cells []string) int {
	score := 0
	if _, _, ok := namedEnds(cells); ok {
		score += 2
	}
	if mentions(cells, cmp.Or(o.Weight, o.Length)) {
		score++
	}
	// A node may be called Weight, but hardly stand third in a row of text.
	if len(cells) >= 3 && (isNamed(cells[2], weightWords) || isNamed(cells[2], lengthWords)) && !slices.ContainsFunc(cells, table.IsNumber) {
		score++
	}
	return score
}

// namedEnds returns the positions of a known pair among names.
func namedEnds(names []string) (from, to int, ok bool) {
	keys := make([]string, len(names))
	for k, name := range names {
		keys[k] = key(name)
	}
	for _, pair := range endNames {
		if from, to = slices.Index(keys, pair[0]), slices.Index(keys, pair[1]); from >= 0 && to >= 0 {
			return from, to, true
		}
	}
	return 0, 0, false
}

func findEdgeColumns(t *table.Table, options GraphOptions) (c edgeColumns, err error) {
	if name := cmp.Or(options.Weight, options.Length); name != "" {
		if c.number, err = t.Find(name); err != nil {
			return c, err
		}
		if c.measure = byWeight; options.Length != "" {
			c.measure = byLength
		}
	}
	if err := c.findEnds(t); err != nil {
		return c, err
	}
	if c.measure == unweighted {
		err = c.findNumber(t)
	} else if c.number == c.from || c.number == c.to {
		err = table.Errorf(t.HeaderLine, "%v holds the ends of the edges, so it cannot be their %s", c.number, c.measure)
	}
	return c, err
}

func (c *edgeColumns) findEnds(t *table.Table) error {
	names := make([]string, len(t.Columns))
	for k, column := range t.Columns {
		names[k] = column.Name
	}
	if from, to, ok := namedEnds(names); ok {
		c.from, c.to = t.Columns[from], t.Columns[to]
		return nil
	}

	if looksLikeMatrix(t) {
		return table.Errorf(0, "this looks like an adjacency matrix, but only edge lists can be read; "+
			"if it is an edge list, name its columns source, target and weight in a header")
	}
	if t.HeaderLine == 0 && len(t.Columns) > maxUnnamedColumns && c.measure == unweighted {
		return table.Errorf(t.Row(0).Line, "there are %d columns and no header; if this is an edge list, name two of them source and target", len(t.Columns))
	}
	ends := t.Select(func(column table.Column) bool {
		numbered := isIndex(t, column) || column == t.Columns[0] && isNamed(column.Name, edgeIndexNames)
		chosen := c.measure != unweighted && column == c.number
		return (!numbered || len(t.Columns) == 2) && !chosen && measureNamed(column) == unweighted
	})
	// Files of samples or of points have two such columns too.
	if len(ends) < 2 || key(ends[1].Name) == "value" || ends[0] != t.Columns[0] && isNamed(ends[0].Name, coordinateNames) {
		return table.Errorf(t.HeaderLine, "an edge list needs two columns of nodes, such as source and target; the columns are %s", table.List(t.Columns))
	}
	c.from, c.to = ends[0], ends[1]
	return nil
}

func (c *edgeColumns) findNumber(t *table.Table) error {
	others := t.Select(func(column table.Column) bool { return column != c.from && column != c.to })
	named := slices.DeleteFunc(slices.Clone(others), func(column table.Column) bool { return measureNamed(column) == unweighted })
	switch {
	case len(named) > 1:
		return table.Errorf(t.HeaderLine, "each of %s may give the weights; choose one with --edge-weight or --edge-length", table.List(named))
	case len(named) == 1:
		c.number, c.measure = named[0], measureNamed(named[0])
		return nil
	}
	for _, column := range others {
		if first := t.Row(0); column.Name == "" && strings.HasPrefix(first.Cell(column), "{'") {
			return table.Errorf(first.Line, "the row holds a Python dictionary; in NetworkX, save with write_weighted_edgelist")
		}
		if column.Index > max(c.from.Index, c.to.Index) {
			// A column with no digit at all holds notes.
			if column.Name == "" && (column.HasNumber || column.HasDigit) {
				c.number, c.measure = column, byWeight
			}
			break
		}
	}
	return nil
}

func measureNamed(c table.Column) measure {
	switch {
	case hasWord(c.Name, weightWords):
		return byWeight
	case hasWord(c.Name, lengthWords):
		return byLength
	}
	return unweighted
}
