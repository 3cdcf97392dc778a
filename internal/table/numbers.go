package table

import (
	"math"
	"slices"
	"strings"
)

// maxNumbers bounds what short rows below a wide header can ask for.
const maxNumbers = 1 << 28

// Cell is a cell with its place.
type Cell struct {
	Line   int
	Column *Column
	Text   string
}

// Numbers is NumberColumns for one column.
func (t *Table) Numbers(c Column) ([]float64, error) {
	columns, err := t.NumberColumns([]Column{c})
	if err != nil {
		return nil, err
	}
	return columns[0], nil
}

// NumberColumns returns each column's values in row order, with NaN for a
// missing one. A column as a whole decides between a decimal point and a
// decimal comma; one that cannot follows the others.
func (t *Table) NumberColumns(columns []Column) ([][]float64, error) {
	if len(columns) > maxNumbers/t.Len {
		return nil, Errorf(0, "%d columns of %d rows are more than the limit of %d numbers", len(columns), t.Len, maxNumbers)
	}
	byPoint := t.parseColumns(columns, decimalPoint)
	values := make([][]float64, len(columns))
	var open []Column
	var places []int
	for j, c := range columns {
		if byPoint[j].ok() && !t.mayGroupByPoint() && !c.hasComma {
			values[j] = byPoint[j].values
		} else {
			open, places = append(open, c), append(places, j)
		}
	}
	if len(open) == 0 {
		return values, nil
	}
	byComma := t.parseColumns(open, decimalComma)
	mark := t.decimal
	onlyComma := slices.ContainsFunc(byPoint, func(r reading) bool { return !r.ok() })
	onlyPoint := slices.ContainsFunc(byComma, func(r reading) bool { return !r.ok() })
	if mark == 0 && onlyComma && !onlyPoint && !slices.ContainsFunc(columns, func(c Column) bool { return c.hasPoint }) {
		mark = ','
	}
	for k, c := range open {
		var err error
		values[places[k]], err = t.choose(byPoint[places[k]], byComma[k], mark, c.hasComma, func(k int) Cell {
			row := t.Row(k)
			return Cell{row.Line, &c, row.Cell(c)}
		})
		if err != nil {
			return nil, err
		}
	}
	return values, nil
}

// CellNumbers is Numbers for cells from anywhere, which share a decimal mark.
func (t *Table) CellNumbers(cells []Cell) ([]float64, error) {
	parse := func(n notation) (r reading) {
		for _, cell := range cells {
			r.add(cell, n)
		}
		return r
	}
	byPoint := parse(decimalPoint)
	hasComma := slices.ContainsFunc(cells, func(c Cell) bool { return strings.Contains(c.Text, ",") })
	if byPoint.ok() && !t.mayGroupByPoint() && !hasComma {
		return byPoint.values, nil
	}
	return t.choose(byPoint, parse(decimalComma), t.decimal, hasComma, func(k int) Cell { return cells[k] })
}

// mayGroupByPoint tells whether a point may be a mark between thousands, in a
// column with no comma. Unless the user says so, that takes semicolons.
func (t *Table) mayGroupByPoint() bool {
	return !t.fromCells && (t.layout.body.separator == ';' || t.decimal == ',')
}

// A reading is a column in one notation, up to the first cell that is not in it.
type reading struct {
	values []float64
	fault  Cell
}

func (r *reading) ok() bool { return r.fault.Text == "" }

func (r *reading) add(cell Cell, n notation) {
	if !r.ok() {
		return
	}
	if x, ok := n.parse(cell.Text); ok {
		r.values = append(r.values, x)
	} else if IsMissing(cell.Text) {
		r.values = append(r.values, math.NaN())
	} else {
		*r = reading{fault: cell}
	}
}

func (t *Table) parseColumns(columns []Column, n notation) []reading {
	readings := make([]reading, len(columns))
	for j := range readings {
		readings[j].values = make([]float64, 0, t.Len)
	}
	for row := range t.Rows() {
		for j, c := range columns {
			readings[j].add(Cell{row.Line, &columns[j], row.Cell(c)}, n)
		}
	}
	return readings
}

// choose returns the valid reading. Where both are, they differ in numbers such
// as "1,200", and the known mark decides, if any.
func (t *Table) choose(byPoint, byComma reading, mark byte, hasComma bool, cellAt func(k int) Cell) ([]float64, error) {
	switch {
	case !byPoint.ok() && !byComma.ok():
		return nil, notNumbers(byPoint.fault, byComma.fault)
	case !byComma.ok(), byPoint.ok() && mark == '.':
		return byPoint.values, nil
	case !byPoint.ok(), mark == ',':
		return byComma.values, nil
	}
	for k, x := range byPoint.values {
		if x == byComma.values[k] || math.IsNaN(x) {
			continue
		}
		cell := cellAt(k)
		if t.layout.body.separator != ';' {
			return nil, Errorf(cell.Line, "%s in %v may mean %v or %v; give --decimal point or --decimal comma",
				Quote(cell.Text), cell.Column, x, byComma.values[k])
		}
		values, other, otherMark := byComma.values, byPoint.values, "point"
		if !hasComma {
			values, other, otherMark = other, values, "comma"
		}
		t.Warnf("line %d: read %s in %v as %v, not %v; if that is wrong, give --decimal %s",
			cell.Line, Quote(cell.Text), cell.Column, values[k], other[k], otherMark)
		return values, nil
	}
	return byPoint.values, nil
}

// notNumbers explains the first cells that fail with a decimal point and comma.
func notNumbers(byPoint, byComma Cell) error {
	for _, cell := range []Cell{byPoint, byComma} {
		if !IsNumber(cell.Text) {
			return Errorf(cell.Line, "%s in %v is not a finite number", Quote(cell.Text), cell.Column)
		}
	}
	return Errorf(byPoint.Line, "%s in %v has a decimal comma, but %s on line %d has a decimal point; use one of them throughout",
		Quote(byPoint.Text), byPoint.Column, Quote(byComma.Text), byComma.Line)
}
