package table

import "math"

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
// decimal comma.
func (t *Table) NumberColumns(columns []Column) ([][]float64, error) {
	byPoint := t.parseColumns(columns, decimalPoint)
	values := make([][]float64, len(columns))
	var open []Column
	var places []int
	for j, c := range columns {
		// Only in files with semicolons is a point often a mark between thousands.
		if byPoint[j].ok() && t.layout.body.separator != ';' && !c.hasComma {
			values[j] = byPoint[j].values
		} else {
			open, places = append(open, c), append(places, j)
		}
	}
	if len(open) == 0 {
		return values, nil
	}
	for k, byComma := range t.parseColumns(open, decimalComma) {
		var err error
		if values[places[k]], err = t.choose(open[k], byPoint[places[k]], byComma); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// A reading is a column in one notation, up to the first cell that is not in it.
type reading struct {
	values    []float64
	faultLine int
	fault     string
}

func (r reading) ok() bool { return r.faultLine == 0 }

func (t *Table) parseColumns(columns []Column, n notation) []reading {
	readings := make([]reading, len(columns))
	for j := range readings {
		readings[j].values = make([]float64, 0, t.Len)
	}
	for row := range t.Rows() {
		for j, c := range columns {
			r, cell := &readings[j], row.Cell(c)
			if !r.ok() {
				continue
			}
			if x, ok := n.parse(cell); ok {
				r.values = append(r.values, x)
			} else if IsMissing(cell) {
				r.values = append(r.values, math.NaN())
			} else {
				*r = reading{nil, row.Line, cell}
			}
		}
	}
	return readings
}

func (t *Table) choose(c Column, byPoint, byComma reading) ([]float64, error) {
	switch {
	case byPoint.ok() && byComma.ok():
		return t.settle(c, byPoint.values, byComma.values)
	case byPoint.ok():
		return byPoint.values, nil
	case byComma.ok():
		return byComma.values, nil
	}
	for _, r := range []reading{byPoint, byComma} {
		if !IsNumber(r.fault) {
			return nil, Errorf(r.faultLine, "%s in %v is not a finite number", Quote(r.fault), c)
		}
	}
	return nil, Errorf(byPoint.faultLine, "%s in %v has a decimal comma, but %s on line %d has a decimal point; use one of them throughout",
		Quote(byPoint.fault), c, Quote(byComma.fault), byComma.faultLine)
}

// settle chooses between two valid readings of a column, which differ where it
// has numbers such as "1,200".
func (t *Table) settle(c Column, byPoint, byComma []float64) ([]float64, error) {
	for k, x := range byPoint {
		if x == byComma[k] || math.IsNaN(x) {
			continue
		}
		row := t.Row(k)
		if t.layout.body.separator != ';' {
			return nil, Errorf(row.Line, "%s in %v may mean %v or %v; save the numbers with a decimal point and no mark between thousands",
				Quote(row.Cell(c)), c, x, byComma[k])
		}
		values, other := byComma, byPoint
		if !c.hasComma {
			values, other = byPoint, byComma
		}
		t.Warnf("line %d: read %s in %v as %v, not %v; if that is wrong, save the numbers with no mark between thousands",
			row.Line, Quote(row.Cell(c)), c, values[k], other[k])
		return values, nil
	}
	return byPoint, nil
}
